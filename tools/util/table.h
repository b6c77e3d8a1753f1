/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Collects a table of figures cell by cell, row after row, and prints it in any format.
 * Start with `struct table table = TABLE(columns)`. Cells hold the program's own words, so
 * CSV needs no quoting.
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

/**
 * struct table - a table that is being filled
 * @columns: the titles, which stay the caller's
 * @width: the number of columns, at most TABLE_MAX_COLUMNS
 * @cells: the cells so far
 * @count: the number of @cells
 * @room: the capacity of @cells
 * @out_of_memory: a cell was lost, which printing will report
 */
struct table {
	const char *const *columns;
	size_t width;
	struct table_cell *cells;
	size_t count, room;
	bool out_of_memory;
};

/**
 * table_text() - add a cell of text
 * @table: the table
 * @format: a printf format
 * @...: the arguments of @format
 */
void table_text(struct table *table, const char *format, ...) PRINTF_LIKE(2);

/**
 * table_unsigned() - add a cell with an integer
 * @table: the table
 * @value: the number
 */
void table_unsigned(struct table *table, uint64_t value);

/**
 * table_double() - add a cell with a decimal number
 * @table: the table
 * @value: the number; one that is not finite leaves the cell empty
 * @decimals: the digits after the point
 */
void table_double(struct table *table, double value, int decimals);

/**
 * table_print() - print a table on standard output, and free its cells
 * @table: the table
 * @format: any but TABLE_JSON
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int table_print(struct table *table, enum table_format format);

/**
 * table_print_json() - write a table as an array with an object for each row, and free its cells
 * @table: the table
 * @json: the writer
 * @key: the array's name
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int table_print_json(struct table *table, struct json *json, const char *key);

/**
 * table_free() - free a table's cells, which is harmless if printing has freed them
 * @table: the table
 */
void table_free(struct table *table);

#endif /* UTIL_TABLE_H */
