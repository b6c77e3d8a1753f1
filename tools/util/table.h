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

#define SHEET_MAX_COLUMNS	24
#define SHEET(titles)		{ .columns = (titles), .width = ARRAY_LENGTH(titles) }

enum sheet_format {
	SHEET_TEXT,
	SHEET_MARKDOWN,
	SHEET_CSV,
	SHEET_JSON,
};

struct sheet {
	const char *const *columns;
	size_t width;
	struct sheet_cell *cells;
	size_t count, room;
	bool out_of_memory;
};

void sheet_text(struct sheet *sheet, const char *format, ...) PRINTF_LIKE(2);
void sheet_unsigned(struct sheet *sheet, uint64_t value);
/* A value that is not finite leaves the cell empty. */
void sheet_double(struct sheet *sheet, double value, int decimals);

/* These two free the cells, and return an exit status. */
int sheet_print(struct sheet *sheet, enum sheet_format format);
/* An array with an object for each row. */
int sheet_print_json(struct sheet *sheet, struct json *json, const char *key);

void sheet_free(struct sheet *sheet);

#endif /* UTIL_TABLE_H */
