// SPDX-License-Identifier: GPL-2.0
/* Tells titles from rows, and finds the columns that a header names. */
#include "trace/reader.h"

/* A header can be a title, a spreadsheet's "sep=" line and the names of the columns. */
#define MAX_TITLES	3
#define PAGE_TITLES	"page|pages|page number|page_number|page_id|pageno|vpn"
#define ADDRESS_TITLES	"address|addresses|addr|vaddr|virtual address|virtual_address"
#define FLAG_TITLES	"write|is_write"
#define MARK_TITLES	"op|operation|rw|r/w|access|type|mode|" FLAG_TITLES

struct line {
	struct trace_text text;
	size_t number;
	char delimiter;
	int cells;
	int prose, pages;	/* its words of each kind; no prose counts after a leading number */
};

static void describe_line(struct line *line, struct trace_text next)
{
	struct trace_text rest = line->text;
	struct trace_word word;
	bool leads = true;

	line->delimiter = trace_delimiter_of(line->text, next);
	line->cells = trace_count_cells(line->text, line->delimiter);
	while (trace_next_word(&rest, &word)) {
		unsigned char first = *word.text.start;
		bool page = word.readings & WORD_PAGE;
		bool prose = !page && (isalpha(first) || first > 127);

		leads &= line->prose || prose || (word.readings & WORD_NAME);
		line->prose += leads && prose && !(word.readings & WORD_MARK);
		line->pages += page;
	}
}

/* Returns the first column that has one of the titles, or 0. */
static int find_title(const struct line *line, const char *titles)
{
	struct trace_text rest = line->text, cell;

	for (int column = 1; trace_next_cell(&rest, line->delimiter, &cell); column++)
		if (trace_among(cell, titles) || trace_among(trace_only_word(cell).text, titles))
			return column;
	return 0;
}

static bool is_number(struct trace_text cell)
{
	struct trace_word word = trace_only_word(cell);

	return (word.readings & WORD_SURE_HEX) ||
	       (trace_length(cell) && isdigit((unsigned char)*word.text.start));
}

/* A title is mostly words, and has no column in common with the line below it. */
static bool is_title(const struct line *line, const struct line *next, bool table)
{
	struct trace_text upper = line->text, lower = next->text, cell, below;
	int column = find_title(line, PAGE_TITLES "|" ADDRESS_TITLES);
	char delimiter = line->delimiter;
	int shared = 0, changed = 0;

	if (delimiter != ' ' && is_number(trace_cell_at(lower, delimiter, column)))
		return true;
	while ((delimiter != ' ' || line->cells == next->cells) &&
	       trace_next_cell(&upper, delimiter, &cell) &&
	       trace_next_cell(&lower, delimiter, &below)) {
		shared += (is_number(cell) && is_number(below)) ||
			  (trace_length(cell) && trace_length(cell) == trace_length(below) &&
			   !memcmp(cell.start, below.start, trace_length(cell)));
		changed += !is_number(cell) && is_number(below);
	}
	/* A name with a space makes a row wider than the next. */
	if (table && delimiter == ' ' && line->pages && next->pages && next->prose &&
	    next->delimiter == ' ')
		return false;
	/* The words of "Trace of run 3" may line up with the cells below by chance. */
	if (shared && (delimiter != ' ' || changed <= shared))
		return false;
	return line->prose && line->prose >= line->pages && (!line->pages || next->number) &&
	       !trace_format_of_line(line->text);
}

static void use_header(struct trace_reader *reader, const struct line *header)
{
	struct trace_options *options = &reader->options;
	int cells = trace_count_cells(reader->first_row, header->delimiter);
	int column = options->column, mark_column = find_title(header, MARK_TITLES);
	bool spaced = header->delimiter == ' ';
	bool fits = spaced ? header->cells == cells && isblank(reader->delimiter) : cells > 1;
	struct trace_text title;

	/* "Page reference string" is a title, not three columns. */
	if (spaced && header->cells > 2 && !mark_column && !options->column_name &&
	    (column <= 0 || !fits))
		return;
	if (column <= 0)
		column = find_title(header, PAGE_TITLES "|" ADDRESS_TITLES) ?:
			 spaced ? 0 : find_title(header, "key");
	title = trace_only_word(trace_cell_at(header->text, header->delimiter, column)).text;
	if (!options->unit && trace_among(title, PAGE_TITLES))
		options->unit = TRACE_UNIT_PAGES;
	else if (!options->unit && (trace_among(title, ADDRESS_TITLES) ||
				    trace_among(header->text, ADDRESS_TITLES)))
		options->unit = TRACE_UNIT_ADDRESSES;
	else if (!options->unit && !options->hex && options->column >= 0 &&
		 trace_among(title, "key"))
		options->unit = TRACE_UNIT_KEYS;
	if (!(fits || options->column_name) || options->column == TRACE_ALL_COLUMNS)
		return;
	reader->header = header->text;
	reader->delimiter = header->delimiter;
	reader->column = header->cells > 1 || options->column ? column : 0;
	reader->mark_column = mark_column == column ? 0 : mark_column;
	reader->mark_is_flag = mark_column == find_title(header, FLAG_TITLES);
}

/* Returns the first row. @named says that the line before it is certainly the header. */
static struct line *skip_titles(struct line *lines, const struct trace_options *options,
				bool *named)
{
	const char *name = options->column_name;
	struct line *line = lines;

	for (; !*named && line->number && line < lines + MAX_TITLES; line++) {
		if (!name && !is_title(line, line + 1, options->column > 0))
			break;
		*named = find_title(line, name ?: PAGE_TITLES "|" ADDRESS_TITLES "|key") &&
			 (name || line->delimiter != ' ' || line->cells == 1);
	}
	return line;
}

int trace_find_header(struct trace_reader *reader)
{
	struct trace_options *options = &reader->options;
	bool keys = options->unit == TRACE_UNIT_KEYS, named = false;
	struct line lines[MAX_TITLES + 2] = {}, *row = lines;
	struct trace_text rest = reader->head, text;

	while (row < lines + MAX_TITLES + 2 && trace_next_line(reader, &rest, true, &text))
		if (!trace_is_remark(text))
			*row++ = (struct line){ .text = text, .number = reader->line };
	for (int i = 0; i <= MAX_TITLES; i++)
		describe_line(&lines[i], lines[i + 1].text);
	row = skip_titles(lines, options, &named);
	reader->line = lines->number;
	if (options->column_name && !named && lines->number)
		return trace_fail(reader, "no column of '%s' is called %s; pass %s",
				  trace_quote(lines->text).text, options->column_name,
				  "another name, or --column N");
	/* Lines of words are titles only above numbers. Above more words they may be keys. */
	if (keys && !named && (!row->pages || !options->column || row->cells < 2))
		row = lines;
	if (row > lines && !named && !row->pages &&
	    (row->number || row > lines + 1 || options->column))
		return trace_fail(reader, "'%s' begins lines of text; pass --column NAME if %s",
				  trace_quote(lines->text).text,
				  "it is a header, or --keys if it is data");
	reader->first_row = row->text;
	reader->first_line = row->number;
	reader->delimiter = row->delimiter;
	if (options->column_name && named)
		options->column = find_title(row - 1, options->column_name);
	reader->column = options->column > 0 ? options->column : 0;
	if (row > lines) {
		reader->title_lines = row[-1].number;
		use_header(reader, row - 1);
	}
	reader->width = trace_count_cells(reader->first_row, reader->delimiter);
	reader->line = 0;
	return 0;
}

/* Another name would need quotes in a shell, so the advice gives its column's number. */
static int is_plain(int c)
{
	return isalnum(c) || c == '_';
}

int trace_ask_for_column(struct trace_reader *reader)
{
	const struct trace_format *format = trace_format_of_line(reader->first_row);

	reader->line = reader->first_line;
	trace_fail(reader, "'%s' looks like a row of a table; ",
		   trace_quote(reader->first_row).text);
	if (format)
		trace_append(reader->error, "if it is %s, pass --format %s; otherwise ",
			     format->summary, format->name);
	trace_append(reader->error, "name the column of pages with");
	for (int column = 1; column <= reader->width && column <= 16; column++) {
		struct trace_text title = trace_cell_at(reader->header, reader->delimiter, column);

		trace_append(reader->error, "%s --column ", column > 1 ? " or" : "");
		if (trace_count(title, isalpha) &&
		    trace_count(title, is_plain) == trace_length(title))
			trace_append(reader->error, "%s", trace_quote(title).text);
		else
			trace_append(reader->error, "%d", column);
	}
	trace_append(reader->error, "; if every number is a reference, pass --column all");
	return -1;
}
