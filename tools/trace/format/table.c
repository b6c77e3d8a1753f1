// SPDX-License-Identifier: GPL-2.0
/* Reads tables with one reference a row, in a column that the header or the user names. */
#include "trace/reader.h"

/* A title also lets a column hold flags, or the codes of SCSI's READ and WRITE commands. */
static unsigned int mark_in(const struct trace_reader *reader, int column, struct trace_text cell)
{
	struct trace_word word = trace_only_word(cell);
	bool flag = reader->mark_is_flag;

	if (reader->mark_titled && column == reader->mark_column) {
		if (trace_among(word.text, flag ? "0|false|no" : "08|28|88|a8"))
			return WORD_READ;
		if (trace_among(word.text, flag ? "1|true|yes" : "0a|2a|8a|aa"))
			return WORD_WRITE;
	}
	return word.readings & WORD_MARK;
}

static int read_row(struct trace_reader *reader, struct trace_text line)
{
	struct trace_text rest = line, cell, page = {};
	unsigned int mark = 0;
	struct trace_word word;

	for (int column = 1; trace_next_cell(&rest, reader->delimiter, &cell); column++) {
		if (column == 1 && reader->column > 1)
			reader->totals_line = trace_among(cell, "total|totals") ? reader->line : 0;
		if (column == reader->column) {
			page = cell;
		} else if (reader->surveying && column < TRACE_MARK_COLUMNS) {
			reader->mark_votes[column] += mark_in(reader, column, cell) ? 2 :
				-(trace_length(cell) && isalnum((unsigned char)*cell.start));
		} else if (column == reader->mark_column) {
			mark = mark_in(reader, column, cell);
			if (!mark && reader->mark_titled)
				return trace_fail(reader, "'%s' is not a mark like R or W, in '%s'",
						  trace_quote(cell).text, trace_quote(line).text);
		}
	}
	/* Among keys nothing else would reveal the header of a second file. */
	if (reader->trace->named && *reader->header_copy.text &&
	    !strcmp(trace_quote(line).text, reader->header_copy.text))
		return trace_fail(reader, "the header is repeated; remove it");
	if (!trace_length(page))
		return trace_fail(reader, "column %d has no page in '%s'", reader->column,
				  trace_quote(line).text);
	word = reader->notation || reader->surveying ? trace_only_word(page) :
						       (struct trace_word){ .text = page };
	return trace_add_word(reader, &word, mark & WORD_WRITE);
}

/* A key may begin as a remark does, so among keys only a comment with a space is not a row. */
static bool is_row(struct trace_reader *reader, struct trace_text line)
{
	return (reader->surveying ? !!reader->options.column_name : !reader->notation) &&
	       (reader->header.start || reader->line > reader->first_line) &&
	       trace_count_cells(line, reader->delimiter) == reader->width &&
	       trace_count(trace_cell_at(line, reader->delimiter, reader->column), isalnum) &&
	       !(trace_length(line) > 1 && !memcmp(line.start, "# ", 2));
}

static void note_column(struct trace_reader *reader, const char *before, int column)
{
	struct trace_text title = trace_cell_at(reader->header, reader->delimiter, column);

	if (trace_length(title))
		trace_append(reader->trace->notes, "%s%s", before, trace_quote(title).text);
	else
		trace_append(reader->trace->notes, "%scolumn %d", before, column);
}

static int begin(struct trace_reader *reader)
{
	bool keys = reader->options.unit == TRACE_UNIT_KEYS;
	const int *votes = reader->mark_votes;

	/* A lone column has no delimiter, so that a key may hold any. */
	if ((keys && !reader->column) || reader->width == 1 ||
	    trace_count_cells(reader->header, reader->delimiter) == 1) {
		reader->delimiter = keys || reader->header.start ? '\n' : reader->delimiter;
		reader->column = reader->column ?: 1;
		reader->width = 1;
	}
	if (!reader->column)
		return trace_ask_for_column(reader);
	reader->header_copy = trace_quote(reader->header);
	reader->mark_titled = reader->mark_column;
	trace_survey(reader);
	if (reader->mark_column < TRACE_MARK_COLUMNS && votes[reader->mark_column] <= 0) {
		reader->mark_titled = false;
		reader->mark_column = 0;
		for (int column = 1; column < TRACE_MARK_COLUMNS; column++)
			if (votes[column] > votes[reader->mark_column])
				reader->mark_column = column;
	}
	note_column(reader, ", from ", reader->column);
	if (reader->mark_column)
		note_column(reader, ", with writes from ", reader->mark_column);
	for (int column = 1; column <= reader->width && column < TRACE_ERROR_SIZE; column++) {
		if (column == reader->column || column == reader->mark_column)
			continue;
		note_column(reader, reader->trace->dropped ? ", " : "; dropped: ", column);
		reader->trace->dropped = true;
	}
	return 0;
}

const struct trace_format trace_format_table = {
	.name = "table", .summary = "a reference a row, in the column of --column or a header",
	.begin = begin, .read_line = read_row, .is_row = is_row,
};
