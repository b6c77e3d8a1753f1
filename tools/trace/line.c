// SPDX-License-Identifier: GPL-2.0
/* Finds the references on one line: a string of pages, or accesses with their marks. */
#include <ctype.h>
#include <string.h>

#include "trace/reader.h"

/* A header can be a title, a spreadsheet's "sep=" line and the names of the columns. */
#define MAX_HEADER_LINES	3
/* This many lines that are all equally narrow are more likely a table than a string. */
#define TABLE_MIN_LINES		5
#define TABLE_MAX_WIDTH		4
/* An address that printf's %08x wrote has at least this many digits. */
#define PADDED_DIGITS		8
/* The parser looks at one word more than the longest form of a single access has. */
#define LOOKAHEAD		4

static size_t length_of(const struct trace_word *word)
{
	return word->text.end - word->text.start;
}

/* Valgrind begins its own lines with ==PID== or --PID--, and Markdown a fence with `. */
static bool is_remark(const struct trace_word *first)
{
	const char *text = first->text.start;

	if (*text == '*' || *text == '%' || *text == '`')
		return true;
	return length_of(first) > 1 && (*text == '=' || *text == '-') && text[1] == *text;
}

static bool is_prose(const struct trace_word *word)
{
	unsigned char first = *word->text.start;

	return (isalpha(first) || first > 127) && !(word->readings & WORD_PAGE);
}

/* A header must be mostly words, so that a first line with a typo is not taken for one. */
static bool is_header(struct trace_text line)
{
	size_t prose = 0, pages = 0;
	struct trace_word word;

	while (trace_next_word(&line, &word)) {
		if (!prose && !is_prose(&word) && !(word.readings & WORD_NAME))
			return false;
		if (word.readings & WORD_PAGE)
			pages++;
		else if (is_prose(&word) && !(word.readings & WORD_MARK))
			prose++;
	}
	return prose && prose >= pages;
}

static bool is_number(const struct trace_word *word)
{
	return word->readings & (WORD_DECIMAL | WORD_HEX);
}

static int add_marked(struct trace_reader *reader, struct trace_word *number,
		      const struct trace_word *mark)
{
	if (!(number->readings & WORD_PAGE))
		return trace_fail_word(reader, number);
	if (!is_number(number) || !(mark->readings & WORD_MARK))
		return trace_fail_at(reader, is_number(number) ? mark->text : number->text,
				     "is out of place: each number needs one mark, such as R or W");
	number->readings &= ~WORD_NAME;
	if ((number->readings & WORD_HEX) &&
	    (!(number->readings & WORD_DECIMAL) ||
	     (length_of(number) >= PADDED_DIGITS && *number->text.start == '0')))
		number->readings |= WORD_SURE_HEX;
	return trace_pages_add(reader, number, mark->readings & WORD_WRITE);
}

/* Parses a line such as "R 1 W 2" or "1 R 2 W". */
static int parse_pairs(struct trace_reader *reader, struct trace_text line, bool mark_first)
{
	struct trace_word pair[2];

	while (trace_next_word(&line, &pair[0])) {
		if (!trace_next_word(&line, &pair[1]))
			return trace_fail_at(reader, pair[0].text,
					     "is left over: each number needs one mark");
		if (add_marked(reader, &pair[mark_first], &pair[!mark_first]))
			return -1;
	}
	return 0;
}

static bool is_lackey(const struct trace_word *words)
{
	return length_of(&words[0]) == 1 && strchr("ILSM", *words[0].text.start) &&
	       *words[1].text.end == ',' && words[1].text.start[-1] == ' ';
}

static int parse_marked(struct trace_reader *reader, struct trace_text line,
			struct trace_word *words, int count)
{
	bool mark_first = words[0].readings & WORD_MARK;

	/* Pin writes "INSTRUCTION: W ADDRESS". */
	if (count == 3 && !mark_first && words[0].text.end[-1] == ':')
		return add_marked(reader, &words[2], &words[1]);
	if (count == 3 && (words[2].readings & WORD_DECIMAL)) {
		if (is_lackey(words) && (words[1].readings & WORD_HEX))
			words[1].readings = WORD_HEX;
		/* The third word is a size. */
		count = 2;
	}
	if (count == 2)
		return add_marked(reader, &words[mark_first], &words[!mark_first]);
	return parse_pairs(reader, line, mark_first);
}

/* R, S and the like can also be the names of pages. Beside a number they are marks. */
static bool has_marks(const struct trace_word *words, int count)
{
	if (count < 2)
		return false;
	return ((words[0].readings & WORD_MARK) && !(words[1].readings & WORD_NAME)) ||
	       ((words[1].readings & WORD_MARK) && !(words[0].readings & WORD_NAME)) ||
	       ((words[0].readings & WORD_MARK) && (words[1].readings & WORD_SURE_HEX)) ||
	       ((words[1].readings & WORD_MARK) && (words[0].readings & WORD_SURE_HEX));
}

static int check_not_table(struct trace_reader *reader)
{
	const struct trace_shape *shape = &reader->shape;

	if (reader->options.column || shape->ragged || shape->lines < TABLE_MIN_LINES ||
	    shape->width < 2 || shape->width > TABLE_MAX_WIDTH)
		return 0;
	reader->line = shape->first_line;
	return trace_fail(reader, "every line has %zu columns; %s", shape->width,
			  "name the one with the pages by --column N, or pass --column all");
}

/* Refuses a wider line in a trace of one number a line, where 1,234 is not two references. */
static int note_width(struct trace_reader *reader, struct trace_text line, size_t width)
{
	struct trace_shape *shape = &reader->shape;

	if (!shape->lines)
		shape->width = width;
	if (width == shape->width || shape->ragged)
		return 0;
	if (shape->width == 1 && shape->lines > 1 && !reader->options.column)
		return trace_fail_at(reader, line,
				     "follows lines of one page; for several, pass --column all");
	shape->ragged = true;
	return 0;
}

static int parse_string(struct trace_reader *reader, struct trace_text line,
			struct trace_text rest, const struct trace_word *words, int count)
{
	struct trace_word word;
	size_t width = 0;

	for (; width < (size_t)count; width++)
		if (trace_pages_add(reader, &words[width], false))
			return -1;
	for (; count == LOOKAHEAD && trace_next_word(&rest, &word); width++)
		if (trace_pages_add(reader, &word, false))
			return -1;
	return note_width(reader, line, width);
}

int trace_line_parse(struct trace_reader *reader, struct trace_text line)
{
	struct trace_word words[LOOKAHEAD];
	struct trace_text rest = line;
	int count = 0, result;

	while (count < LOOKAHEAD && trace_next_word(&rest, &words[count]))
		count++;
	if (!count || is_remark(&words[0]))
		return 0;
	if (!reader->shape.lines) {
		reader->shape.first_line = reader->line;
		if (reader->header_lines < MAX_HEADER_LINES && is_header(line)) {
			reader->header_lines++;
			trace_table_header(reader, line);
			return 0;
		}
		if (trace_table_begin(reader, line))
			return -1;
	}
	if (reader->table.page_column)
		result = trace_table_row(reader, line);
	else if (has_marks(words, count))
		result = parse_marked(reader, line, words, count);
	else
		result = parse_string(reader, line, rest, words, count);
	reader->shape.lines++;
	return result;
}

int trace_line_finish(struct trace_reader *reader)
{
	reader->line = 0;
	if (reader->shape.lines)
		return check_not_table(reader);
	if (reader->header_lines)
		return trace_fail(reader, "no references: line %zu is taken for a header",
				  reader->shape.first_line);
	return trace_fail(reader, "no references; a trace is page numbers such as 7 0 1 2");
}
