// SPDX-License-Identifier: GPL-2.0
/* Reads the module's text files into tables whose columns are found by name. */
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "failure.h"
#include "libvmpolicy.h"

#define STAT_FILE	"/proc/vmpolicy/stat"
#define REGIONS_FILE	"/proc/vmpolicy/regions"
#define SERVICES_FILE	"/proc/vmpolicy/services"

void vmpolicy_table_free(struct vmpolicy_table *table)
{
	free(table->names);
	free(table->cells);
	free(table->text);
	*table = (struct vmpolicy_table){};
}

static int read_text(struct vmpolicy_table *table, const char *path)
{
	FILE *file = fopen(path, "re");
	size_t room = 0;
	int status = 0;

	*table = (struct vmpolicy_table){};
	if (!file)
		return vmpolicy_fail_on_file(path);
	errno = ENODATA;
	if (getdelim(&table->text, &room, '\0', file) < 0) {
		status = vmpolicy_fail("cannot read %s: %m", path);
		vmpolicy_table_free(table);
	}
	fclose(file);
	return status;
}

/* Makes room for as many names and cells as the text could hold. */
static int allocate_cells(struct vmpolicy_table *table)
{
	size_t lines = 1, words = 1;

	for (const char *at = table->text; *at && *at != '\n'; at++)
		words += *at == ' ';
	for (const char *at = table->text; *at; at++)
		lines += *at == '\n';
	table->names = calloc(lines + words, sizeof(char *));
	table->cells = calloc(lines * words, sizeof(char *));
	if (table->names && table->cells)
		return 0;
	vmpolicy_table_free(table);
	vmpolicy_fail("out of memory");
	return -1;
}

/* Cuts the first word off a line and returns it. The word is empty once the line is used up. */
static char *take_word(char **line)
{
	char *word = *line + strspn(*line, " ");
	char *end = word + strcspn(word, " ");

	*line = *end ? end + 1 : end;
	*end = '\0';
	return word;
}

static char *unescape(char *word)
{
	char *out = word;

	for (const char *in = word; *in; in++) {
		if (*in == '\\' && strspn(in + 1, "01234567") >= 3) {
			*out++ = (char)((in[1] - '0') << 6 | (in[2] - '0') << 3 | (in[3] - '0'));
			in += 3;
		} else {
			*out++ = *in;
		}
	}
	*out = '\0';
	return word;
}

/* Lines of "name value" become one row. */
static int split_pairs(struct vmpolicy_table *table)
{
	char *rest = table->text, *line;

	if (allocate_cells(table))
		return -1;
	while ((line = strsep(&rest, "\n")) && *line) {
		table->names[table->columns] = take_word(&line);
		table->cells[table->columns++] = take_word(&line);
	}
	table->rows = 1;
	return 0;
}

int vmpolicy_read_stat(struct vmpolicy_table *table)
{
	return read_text(table, STAT_FILE) ? -1 : split_pairs(table);
}

/* The first line names the columns. */
static int read_rows(struct vmpolicy_table *table, const char *path)
{
	char *rest, *line, **cell;

	if (read_text(table, path) || allocate_cells(table))
		return -1;
	rest = table->text;
	line = strsep(&rest, "\n");
	while (line[strspn(line, " ")])
		table->names[table->columns++] = take_word(&line);
	cell = table->cells;
	while ((line = strsep(&rest, "\n")) && *line) {
		for (size_t column = 0; column < table->columns; column++)
			*cell++ = unescape(take_word(&line));
		table->rows++;
	}
	return 0;
}

int vmpolicy_read_regions(struct vmpolicy_table *table)
{
	return read_rows(table, REGIONS_FILE);
}

int vmpolicy_read_services(struct vmpolicy_table *table)
{
	return read_rows(table, SERVICES_FILE);
}

int vmpolicy_read_parameters(struct vmpolicy_table *table)
{
	struct dirent **entries;
	int count = scandir(VMPOLICY_MODULE_DIR "/parameters", &entries, NULL, alphasort);
	char value[64];
	size_t length;
	FILE *text;

	*table = (struct vmpolicy_table){};
	if (count < 0)
		return vmpolicy_fail_on_file(VMPOLICY_MODULE_DIR "/parameters");
	text = open_memstream(&table->text, &length);
	for (int i = 0; i < count; i++) {
		if (text && !vmpolicy_get_parameter(entries[i]->d_name, value, sizeof(value)))
			fprintf(text, "%s %s\n", entries[i]->d_name, value);
		free(entries[i]);
	}
	free(entries);
	if (!text || fclose(text)) {
		vmpolicy_table_free(table);
		return vmpolicy_fail("out of memory");
	}
	return split_pairs(table);
}

const char *vmpolicy_table_text(const struct vmpolicy_table *table, size_t row, const char *name)
{
	for (size_t column = 0; row < table->rows && column < table->columns; column++)
		if (!strcmp(table->names[column], name))
			return table->cells[row * table->columns + column];
	return NULL;
}

uint64_t vmpolicy_table_number(const struct vmpolicy_table *table, size_t row, const char *name)
{
	const char *text = vmpolicy_table_text(table, row, name);

	return text ? strtoull(text, NULL, 10) : 0;
}
