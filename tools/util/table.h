/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A table of figures that is filled cell by cell, row after row, and printed in
 * any format. Start with `struct sheet sheet = SHEET(columns)`. Cells hold the
 * program's own words, so CSV needs no quoting.
 */
#ifndef UTIL_TABLE_H
#define UTIL_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "util/json.h"
#include "util/message.h"

#define TABLE_MAX_COLUMNS	24
#define TABLE(titles)		{ .columns = (titles), .width = ARRAY_LENGTH(titles) }

enum table_format {
	TABLE_TEXT,
	TABLE_MARKDOWN,
	TABLE_CSV,
	TABLE_JSON,
};

struct table {
	const char *const *columns;
	size_t width;
	struct table_cell *cells;
	size_t count, room;
	bool out_of_memory;
};

void table_text(struct table *table, const char *format, ...) PRINTF_LIKE(2);
void table_unsigned(struct table *table, uint64_t value);
/* A value that is not finite leaves the cell empty. */
void table_double(struct table *table, double value, int decimals);

/* These two free the cells, and return an exit status. */
int table_print(struct table *table, enum table_format format);
/* An array with an object for each row. */
int table_print_json(struct table *table, struct json *json, const char *key);

void table_free(struct table *table);

#endif /* UTIL_TABLE_H */
