// SPDX-License-Identifier: GPL-2.0
/* Prints tables of figures as text, Markdown, CSV or JSON. */
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "util/table.h"

enum cell_kind {
	CELL_TEXT,
	CELL_UNSIGNED,
	CELL_DOUBLE,
};

struct table_cell {
	enum cell_kind kind;
	char *text;
};

struct layout {
	int widths[TABLE_MAX_COLUMNS];
	bool numeric[TABLE_MAX_COLUMNS];
};

static void add_cell(struct table *table, enum cell_kind kind, const char *text)
{
	char *copy = strdup(text);

	if (table->count == table->room) {
		size_t room = 2 * table->room + TABLE_MAX_COLUMNS;
		struct table_cell *cells = reallocarray(table->cells, room, sizeof(*cells));

		if (cells) {
			table->cells = cells;
			table->room = room;
		}
	}
	if (!copy || table->count == table->room) {
		table->out_of_memory = true;
		free(copy);
		return;
	}
	table->cells[table->count++] = (struct table_cell){ kind, copy };
}

void table_text(struct table *table, const char *format, ...)
{
	va_list arguments;
	char text[256];

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	add_cell(table, CELL_TEXT, text);
}

void table_unsigned(struct table *table, uint64_t value)
{
	char text[32];

	snprintf(text, sizeof(text), "%" PRIu64, value);
	add_cell(table, CELL_UNSIGNED, text);
}

void table_double(struct table *table, double value, int decimals)
{
	char text[64] = "";

	if (isfinite(value))
		snprintf(text, sizeof(text), "%.*f", decimals, value);
	add_cell(table, CELL_DOUBLE, text);
}

void table_free(struct table *table)
{
	while (table->count)
		free(table->cells[--table->count].text);
	free(table->cells);
	table->cells = NULL;
	table->room = 0;
}

static int free_and_report(struct table *table)
{
	table_free(table);
	return table->out_of_memory ? cli_error("out of memory for the table") : EXIT_SUCCESS;
}

static struct layout lay_out(const struct table *table)
{
	struct layout layout = {};

	for (size_t column = 0; column < table->width; column++) {
		layout.widths[column] = strlen(table->columns[column]);
		for (size_t i = column; i < table->count; i += table->width) {
			int length = strlen(table->cells[i].text);

			if (length > layout.widths[column])
				layout.widths[column] = length;
			layout.numeric[column] |= table->cells[i].kind != CELL_TEXT;
		}
	}
	return layout;
}

static void print_cell(const struct table *table, const struct layout *layout, size_t column,
		       const char *text, enum table_format format)
{
	int width = layout->numeric[column] ? layout->widths[column] : -layout->widths[column];
	bool last = column == table->width - 1;

	if (format == TABLE_CSV)
		printf("%s%c", text, last ? '\n' : ',');
	else if (format == TABLE_MARKDOWN)
		printf("| %*s %s", width, *text ? text : "-", last ? "|\n" : "");
	else
		printf("%*s%s", last && width < 0 ? 0 : width, *text ? text : "-",
		       last ? "\n" : "  ");
}

int table_print(struct table *table, enum table_format format)
{
	struct layout layout = lay_out(table);

	if (table->out_of_memory)
		return free_and_report(table);
	for (size_t column = 0; column < table->width; column++)
		print_cell(table, &layout, column, table->columns[column], format);
	for (size_t column = 0; format == TABLE_MARKDOWN && column < table->width; column++)
		print_cell(table, &layout, column, layout.numeric[column] ? "--:" : "---", format);
	for (size_t i = 0; i < table->count;)
		for (size_t column = 0; column < table->width; column++)
			print_cell(table, &layout, column, table->cells[i++].text, format);
	return free_and_report(table);
}

static void print_json_cell(const struct table_cell *cell, struct json *json, const char *key)
{
	if (!*cell->text)
		json_string(json, key, NULL);
	else if (cell->kind == CELL_UNSIGNED)
		json_unsigned(json, key, strtoull(cell->text, NULL, 10));
	else if (cell->kind == CELL_DOUBLE)
		json_double(json, key, strtod(cell->text, NULL));
	else
		json_string(json, key, cell->text);
}

int table_print_json(struct table *table, struct json *json, const char *key)
{
	json_begin_array(json, key);
	for (size_t i = 0; i < table->count && !table->out_of_memory;) {
		json_begin_object(json, NULL);
		for (size_t column = 0; column < table->width; column++)
			print_json_cell(&table->cells[i++], json, table->columns[column]);
		json_end_object(json);
	}
	json_end_array(json);
	return free_and_report(table);
}
