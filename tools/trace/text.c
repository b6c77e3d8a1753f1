// SPDX-License-Identifier: GPL-2.0
/* Splits text into lines, and lines into cells. */
#include "trace/reader.h"

#define DELIMITERS	"\t;,|"

/* Returns the end of the quoted cell that begins at @at, or NULL. A doubled quote is inside. */
static const char *skip_quoted(const char *at, const char *end)
{
	while (at && at < end && *at == '"') {
		at = memchr(at + 1, '"', end - at - 1);
		at = at ? at + 1 : NULL;
	}
	return at;
}

bool trace_next_line(struct trace_reader *reader, struct trace_text *rest, bool last,
		     struct trace_text *line)
{
	const char *start = rest->start, *end = rest->end, *at;
	size_t lines = 1;
	bool quotes = !(reader->format && reader->format->hex) && start < end && *start != '#';

	if (end - start >= 3 && !memcmp(start, "\ufeff", 3))
		start += 3;
	/* A quoted cell may hold line ends. */
	for (at = start; at < end && *at != '\n' && *at != '\r'; at++) {
		if (*at == '"' && quotes && (at == start || strchr(DELIMITERS, at[-1]))) {
			const char *closed = skip_quoted(at, end);

			if (!closed && !last)
				return false;
			while (closed && at + 1 < closed)
				lines += *++at == '\n';
		}
	}
	if (last ? rest->start == end : end - at < 2)
		return false;
	*line = (struct trace_text){ start, at };
	rest->start = at + (at < end) + (end - at > 1 && at[0] == '\r' && at[1] == '\n');
	reader->line += lines;
	return true;
}

size_t trace_count(struct trace_text text, int (*is)(int))
{
	size_t count = 0;

	for (; text.start < text.end; text.start++)
		count += !!is((unsigned char)*text.start);
	return count;
}

/* Valgrind begins its own lines with ==PID== or --PID--, and Markdown a fence with `. */
bool trace_is_remark(struct trace_text line)
{
	struct trace_text rest = line;
	struct trace_word first;
	const char *at;
	char delimiter;

	if (trace_length(line) && isalnum((unsigned char)*line.start))
		return false;
	at = trace_next_word(&rest, &first) ? first.text.start : NULL;
	if (at && !strchr("*%`", *at) &&
	    (trace_length(first.text) < 2 || !strchr("=-", *at) || at[1] != *at))
		return false;
	/* A first cell such as --, # or **name** makes no remark of a row of numbers. */
	delimiter = trace_delimiter_of(line, line);
	if (delimiter == ' ' || !trace_count(line, isdigit))
		return true;
	return trace_count(trace_cell_at(line, delimiter, 1), isalnum) &&
	       (!at || (trace_length(rest) && *rest.start == ' ' &&
			!trace_count(first.text, isalpha)));
}

int trace_read_lines(struct trace_reader *reader, struct trace_text *text, bool last)
{
	const struct trace_format *format = reader->format;
	struct trace_text line;

	while (trace_next_line(reader, text, last, &line)) {
		if (reader->line <= reader->title_lines ||
		    (trace_is_remark(line) && !(format->is_row && format->is_row(reader, line))))
			reader->skipped += !!trace_length(line);
		else if (format->read_line(reader, line) && !reader->surveying)
			return -1;
	}
	return 0;
}

bool trace_next_cell(struct trace_text *rest, char delimiter, struct trace_text *cell)
{
	const char *at = rest->start, *end = rest->end;

	while (at < end && isblank((unsigned char)*at) && (*at != delimiter || *at == ' '))
		at++;
	if (!at || (delimiter == ' ' && (at == end || trace_begins_comment(at, end))))
		return false;
	cell->start = at;
	at = skip_quoted(at, end) ?: at;
	while (at < end && *at != delimiter && !(delimiter == ' ' && *at == '\t'))
		at++;
	*rest = at < end ? (struct trace_text){ at + 1, end } : (struct trace_text){};
	while (at > cell->start && isblank((unsigned char)at[-1]))
		at--;
	cell->end = at;
	if (trace_length(*cell) > 1 && *cell->start == '"' && at[-1] == '"')
		*cell = (struct trace_text){ cell->start + 1, at - 1 };
	return true;
}

struct trace_text trace_cell_at(struct trace_text line, char delimiter, int column)
{
	struct trace_text cell;

	while (column > 0 && trace_next_cell(&line, delimiter, &cell))
		if (!--column)
			return cell;
	return (struct trace_text){};
}

int trace_count_cells(struct trace_text line, char delimiter)
{
	struct trace_text cell;
	int count = 0;

	while (trace_next_cell(&line, delimiter, &cell))
		count++;
	return count;
}

/* A cell may hold another delimiter, so the one that cuts both lines alike is preferred. */
char trace_delimiter_of(struct trace_text line, struct trace_text next)
{
	char first = 0;

	for (const char *each = DELIMITERS; *each; each++) {
		int cells = trace_count_cells(line, *each);

		if (cells > 1 && cells == trace_count_cells(next, *each))
			return *each;
		if (cells > 1 && !first)
			first = *each;
	}
	return first ?: ' ';
}
