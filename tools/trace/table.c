// SPDX-License-Identifier: GPL-2.0
/* Reads tables with one reference a row, in a column that the header or the user names. */
#include <string.h>

#include "trace/reader.h"

static const char *const page_titles[] = {
	"page", "pages", "page number", "page_number", "page_id", "pageno", "vpn", NULL
};

static const char *const address_titles[] = {
	"address", "addresses", "addr", "vaddr", "virtual address", "virtual_address", NULL
};

static const char *const mark_titles[] = {
	"op", "operation", "rw", "r/w", "access", "type", "mode", NULL
};

static const char *const flag_titles[] = { "write", "is_write", NULL };
static const char *const false_flags[] = { "0", "false", "no", NULL };
static const char *const true_flags[] = { "1", "true", "yes", NULL };

static char delimiter_of(struct trace_text line)
{
	for (const char *each = "\t;,|"; *each; each++)
		if (memchr(line.start, *each, line.end - line.start))
			return *each;
	return ' ';
}

/* Returns a cell from its first word to its last, which is empty if it has no word. */
static struct trace_text trimmed(struct trace_text cell)
{
	struct trace_text words = { cell.start, cell.start };
	struct trace_word word;

	while (trace_next_word(&cell, &word)) {
		if (words.start == words.end)
			words.start = word.text.start;
		words.end = word.text.end;
	}
	return words;
}

/* Runs of spaces are one delimiter; other delimiters may have empty cells between them. */
static bool next_cell(struct trace_text *rest, char delimiter, struct trace_text *cell)
{
	const char *at = rest->start;
	struct trace_word word;
	bool quoted = false;

	if (delimiter == ' ') {
		if (!trace_next_word(rest, &word))
			return false;
		*cell = word.text;
		return true;
	}
	if (at == rest->end)
		return false;
	for (; at < rest->end && (quoted || *at != delimiter); at++)
		quoted ^= *at == '"';
	*cell = trimmed((struct trace_text){ rest->start, at });
	rest->start = at + (at < rest->end);
	return true;
}

/* Counts the cells up to the last one that is not empty. */
static int count_cells(struct trace_text line, char delimiter)
{
	struct trace_text cell;
	int count = 0;

	for (int column = 1; next_cell(&line, delimiter, &cell); column++)
		if (cell.start < cell.end)
			count = column;
	return count;
}

static enum trace_unit unit_of(struct trace_text title)
{
	if (trace_text_among(title, page_titles))
		return TRACE_UNIT_PAGES;
	return trace_text_among(title, address_titles) ? TRACE_UNIT_ADDRESSES : TRACE_UNIT_AUTO;
}

void trace_table_header(struct trace_reader *reader, struct trace_text line)
{
	struct trace_table table = { .delimiter = delimiter_of(line) };
	struct trace_text cell;

	table.columns = count_cells(line, table.delimiter);
	table.unit = unit_of(trimmed(line));
	for (int column = 1; next_cell(&line, table.delimiter, &cell); column++) {
		bool flags = trace_text_among(cell, flag_titles);
		bool chosen = reader->options.column > 0 ? column == reader->options.column :
			      !table.page_column && unit_of(cell);

		if (chosen) {
			table.page_column = column;
			table.unit = unit_of(cell);
		} else if (!table.mark_column && (flags || trace_text_among(cell, mark_titles))) {
			table.mark_column = column;
			table.flags_writes = flags;
		}
	}
	/* "Page reference string" is a title, not three columns. */
	if (table.delimiter == ' ' && table.columns > 2 && !table.mark_column)
		table = (struct trace_table){};
	reader->table = table;
}

int trace_table_begin(struct trace_reader *reader, struct trace_text first_row)
{
	struct trace_table *table = &reader->table;
	bool fits = table->columns > 1 && count_cells(first_row, table->delimiter) > 1;

	if (!reader->options.unit)
		reader->options.unit = table->unit;
	if (table->delimiter == ' ' || !table->page_column)
		fits = fits && count_cells(first_row, table->delimiter) == table->columns;
	if (!fits || reader->options.column == TRACE_ALL_COLUMNS)
		*table = (struct trace_table){ .delimiter = delimiter_of(first_row) };
	if (reader->options.column > 0)
		table->page_column = reader->options.column;
	if (table->columns && !table->page_column && !table->mark_column && table->delimiter != ' ')
		return trace_fail(reader, "none of the %d columns is called page or address; %s",
				  table->columns, "name the one to read by --column N");
	return 0;
}

static int read_mark(struct trace_reader *reader, struct trace_text cell, bool *write)
{
	struct trace_text rest = cell;
	struct trace_word word;

	if (reader->table.flags_writes) {
		*write = trace_text_among(cell, true_flags);
		if (*write || trace_text_among(cell, false_flags))
			return 0;
	}
	if (!trace_next_word(&rest, &word) || !(word.readings & WORD_MARK))
		return trace_fail_at(reader, cell, "is not a mark such as R or W");
	*write = word.readings & WORD_WRITE;
	return 0;
}

static bool is_write_mark(struct trace_text cell)
{
	struct trace_word word;

	return trace_next_word(&cell, &word) && (word.readings & WORD_WRITE) &&
	       cell.start == cell.end;
}

int trace_table_row(struct trace_reader *reader, struct trace_text line)
{
	const struct trace_table *table = &reader->table;
	struct trace_text cell, page = {};
	struct trace_word word;
	bool write = false;

	for (int column = 1; next_cell(&line, table->delimiter, &cell); column++) {
		if (column == table->page_column)
			page = cell;
		else if (column == table->mark_column && read_mark(reader, cell, &write))
			return -1;
		else if (!table->mark_column)
			write |= is_write_mark(cell);
	}
	cell = page;
	if (!trace_next_word(&page, &word))
		return trace_fail(reader, "column %d has no page", table->page_column);
	if (page.start != page.end)
		return trace_fail_at(reader, cell, "is not one page");
	return trace_pages_add(reader, &word, write);
}
