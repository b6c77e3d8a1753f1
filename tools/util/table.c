// SPDX-License-Identifier: GPL-2.0
/* Tables of figures as text, Markdown, CSV or JSON. */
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

struct sheet_cell {
	enum cell_kind kind;
	char *text;
};

struct layout {
	int widths[SHEET_MAX_COLUMNS];
	bool numeric[SHEET_MAX_COLUMNS];
};

static void add_cell(struct sheet *sheet, enum cell_kind kind, const char *text)
{
	char *copy = strdup(text);

	if (sheet->count == sheet->room) {
		size_t room = 2 * sheet->room + SHEET_MAX_COLUMNS;
		struct sheet_cell *cells = reallocarray(sheet->cells, room, sizeof(*cells));

		if (cells) {
			sheet->cells = cells;
			sheet->room = room;
		}
	}
	if (!copy || sheet->count == sheet->room) {
		sheet->out_of_memory = true;
		free(copy);
		return;
	}
	sheet->cells[sheet->count++] = (struct sheet_cell){ kind, copy };
}

void sheet_text(struct sheet *sheet, const char *format, ...)
{
	va_list arguments;
	char text[256];

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	add_cell(sheet, CELL_TEXT, text);
}

void sheet_unsigned(struct sheet *sheet, uint64_t value)
{
	char text[32];

	snprintf(text, sizeof(text), "%" PRIu64, value);
	add_cell(sheet, CELL_UNSIGNED, text);
}

void sheet_double(struct sheet *sheet, double value, int decimals)
{
	char text[64] = "";

	if (isfinite(value))
		snprintf(text, sizeof(text), "%.*f", decimals, value);
	add_cell(sheet, CELL_DOUBLE, text);
}

void sheet_free(struct sheet *sheet)
{
	while (sheet->count)
		free(sheet->cells[--sheet->count].text);
	free(sheet->cells);
	sheet->cells = NULL;
	sheet->room = 0;
}

static int finish(struct sheet *sheet)
{
	sheet_free(sheet);
	return sheet->out_of_memory ? cli_error("out of memory for the table") : EXIT_SUCCESS;
}

static struct layout lay_out(const struct sheet *sheet)
{
	struct layout layout = {};

	for (size_t column = 0; column < sheet->width; column++) {
		layout.widths[column] = strlen(sheet->columns[column]);
		for (size_t i = column; i < sheet->count; i += sheet->width) {
			int length = strlen(sheet->cells[i].text);

			if (length > layout.widths[column])
				layout.widths[column] = length;
			layout.numeric[column] |= sheet->cells[i].kind != CELL_TEXT;
		}
	}
	return layout;
}

static void print_cell(const struct sheet *sheet, const struct layout *layout, size_t column,
		       const char *text, enum sheet_format format)
{
	int width = layout->numeric[column] ? layout->widths[column] : -layout->widths[column];
	bool last = column == sheet->width - 1;

	if (format == SHEET_CSV)
		printf("%s%c", text, last ? '\n' : ',');
	else if (format == SHEET_MARKDOWN)
		printf("| %*s %s", width, *text ? text : "-", last ? "|\n" : "");
	else
		printf("%*s%s", last && width < 0 ? 0 : width, *text ? text : "-",
		       last ? "\n" : "  ");
}

int sheet_print(struct sheet *sheet, enum sheet_format format)
{
	struct layout layout = lay_out(sheet);

	if (sheet->out_of_memory)
		return finish(sheet);
	for (size_t column = 0; column < sheet->width; column++)
		print_cell(sheet, &layout, column, sheet->columns[column], format);
	for (size_t column = 0; format == SHEET_MARKDOWN && column < sheet->width; column++)
		print_cell(sheet, &layout, column, layout.numeric[column] ? "--:" : "---", format);
	for (size_t i = 0; i < sheet->count;)
		for (size_t column = 0; column < sheet->width; column++)
			print_cell(sheet, &layout, column, sheet->cells[i++].text, format);
	return finish(sheet);
}

static void print_json_cell(const struct sheet_cell *cell, struct json *json, const char *key)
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

int sheet_print_json(struct sheet *sheet, struct json *json, const char *key)
{
	json_begin_array(json, key);
	for (size_t i = 0; i < sheet->count && !sheet->out_of_memory;) {
		json_begin_object(json, NULL);
		for (size_t column = 0; column < sheet->width; column++)
			print_json_cell(&sheet->cells[i++], json, sheet->columns[column]);
		json_end_object(json);
	}
	json_end_array(json);
	return finish(sheet);
}
