// SPDX-License-Identifier: GPL-2.0
/* Prints the module's tables as JSON. */
#include <stdlib.h>
#include <string.h>

#include "stat/formats.h"

static bool is_integer(const char *text)
{
	text += *text == '-';
	return *text && !text[strspn(text, "0123456789")];
}

void json_table_row(struct json *json, const char *key, const struct vmpolicy_table *table,
		    size_t row)
{
	json_begin_object(json, key);
	for (size_t column = 0; column < table->columns; column++) {
		const char *name = table->names[column];
		const char *cell = table->cells[row * table->columns + column];

		/* comm stays a string, because a program may well be called "7". */
		if (!is_integer(cell) || !strcmp(name, "comm"))
			json_string(json, name, cell);
		else if (*cell == '-')
			json_signed(json, name, strtoll(cell, NULL, 10));
		else
			json_unsigned(json, name, strtoull(cell, NULL, 10));
	}
	json_end_object(json);
}

static void json_table(struct json *json, const char *key, const struct vmpolicy_table *table)
{
	json_begin_array(json, key);
	for (size_t row = 0; row < table->rows; row++)
		json_table_row(json, NULL, table, row);
	json_end_array(json);
}

void print_stat_json(const struct timespec *time, const struct vmpolicy_table *counters,
		     const struct vmpolicy_table *regions, const struct vmpolicy_table *services)
{
	struct json json = { .out = stdout };

	json_begin_object(&json, NULL);
	json_signed(&json, "time_ms", time->tv_sec * 1000 + time->tv_nsec / 1000000);
	json_table_row(&json, "counters", counters, 0);
	json_table(&json, "regions", regions);
	json_table(&json, "services", services);
	json_end_object(&json);
}
