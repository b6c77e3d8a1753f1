// SPDX-License-Identifier: GPL-2.0
/* Reads strings of pages such as 7 0 1 2, and accesses with their marks such as W 0x5000. */
#include "trace/reader.h"

/* An address that printf's %08x wrote has at least this many digits. */
#define PADDED_DIGITS	8
/* The parser looks at one word more than the longest form of a single access has. */
#define LOOKAHEAD	4
/* Any number of this many decimal digits fits in 64 bits. */
#define BARE_DIGITS	19
/* Wider lines are more likely a wrapped string than a table with a few odd rows. */
#define NARROW_WIDTH	8

static int add_marked(struct trace_reader *reader, struct trace_word number,
		      const struct trace_word *mark)
{
	bool is_mark = mark->readings & WORD_MARK;

	if (!is_mark || (number.readings & WORD_MARK))
		return trace_fail(reader, "'%s' is out of place: each number needs one mark, %s",
				  trace_quote(is_mark ? number.text : mark->text).text,
				  "such as R or W");
	number.readings &= ~WORD_NAME;
	if ((number.readings & WORD_HEX) &&
	    (!(number.readings & WORD_DECIMAL) ||
	     (trace_length(number.text) >= PADDED_DIGITS && *number.text.start == '0')))
		number.readings |= WORD_SURE_HEX;
	reader->marked = true;
	return trace_add_word(reader, &number, mark->readings & WORD_WRITE);
}

static int read_marked(struct trace_reader *reader, struct trace_text line,
		       struct trace_word *words, int count)
{
	bool mark_first = words[0].readings & WORD_MARK;

	/* The first word of "12: W 5" is a label. */
	if (count == 3 && !mark_first && words[0].text.end[-1] == ':')
		return add_marked(reader, words[2], &words[1]);
	if (count == 3 && (words[2].readings & WORD_DECIMAL)) {
		uint64_t size = words[2].decimal;

		/* In "1 R 7" the 1 may be a time, and the 7 a page. */
		reader->sized = true;
		reader->odd_sizes |= (size & (size - 1)) && size % 512;
		count = 2;
	}
	if (count == 2)
		return add_marked(reader, words[mark_first], &words[!mark_first]);
	while (trace_next_word(&line, &words[0])) {
		if (!trace_next_word(&line, &words[1]))
			return trace_fail(reader, "'%s' is left over: each number needs one mark",
					  trace_quote(words[0].text).text);
		if (add_marked(reader, words[mark_first], &words[!mark_first]))
			return -1;
	}
	return 0;
}

/* R, S and the like can also be the names of pages. Beside a number they are marks. */
static bool is_mark_of(const struct trace_word *mark, const struct trace_word *number)
{
	return (mark->readings & WORD_MARK) &&
	       (number->readings & (WORD_NAME | WORD_SURE_HEX)) != WORD_NAME;
}

/* This is a fast path for the commonest form of long trace, one decimal number a line. */
static bool is_bare_number(struct trace_text line, uint64_t *number)
{
	const char *at = line.start;

	for (*number = 0; at < line.end && (unsigned int)(*at - '0') <= 9; at++)
		*number = *number * 10 + (*at - '0');
	return at == line.end && trace_length(line) <= BARE_DIGITS;
}

static int read_line(struct trace_reader *reader, struct trace_text line)
{
	struct trace_word words[LOOKAHEAD];
	struct trace_text rest = line;
	uint64_t number;
	int count = 0;

	if (reader->single_lines > 1 && reader->notation == WORD_DECIMAL &&
	    is_bare_number(line, &number))
		return trace_add(reader, (struct trace_text){}, number, false);
	if (reader->surveying) {
		int width = trace_count_cells(line, reader->delimiter);

		reader->same_lines += reader->lines++ && width == reader->last_width;
		reader->last_width = width;
	}
	while (count < LOOKAHEAD && trace_next_word(&rest, &words[count]))
		count++;
	if (count > 1 && (is_mark_of(&words[0], &words[1]) || is_mark_of(&words[1], &words[0])))
		return read_marked(reader, line, words, count);
	/* In a trace of one number a line, 1,234 is not two references. */
	if (count > 1 && reader->single_lines > 1 && !reader->options.column)
		return trace_fail(reader, "'%s' follows lines of one page; %s",
				  trace_quote(line).text, "for several, pass --column all");
	reader->several |= count > 1;
	reader->single_lines += !reader->several;
	for (int i = 0; i < count; i++)
		if (trace_add_word(reader, &words[i], false))
			return -1;
	while (count == LOOKAHEAD && trace_next_word(&rest, words))
		if (trace_add_word(reader, words, false))
			return -1;
	return 0;
}

/* Lines of equal width may be a table, unless they hold only letters, or pages with marks. */
static bool may_be_table(const struct trace_reader *reader)
{
	struct trace_text third = trace_cell_at(reader->header, reader->delimiter, 3);
	size_t same = reader->same_lines, pairs = reader->lines - 1;
	bool even = (pairs && same == pairs) ||
		    (reader->header.start && reader->delimiter != ' ') ||
		    (same >= 3 && 2 * same > pairs && reader->width <= NARROW_WIDTH);

	if (reader->sized && !reader->trace->hex &&
	    (reader->odd_sizes || (third.start && !trace_among(third, "size|bytes|len|length"))))
		return true;
	if (reader->marked)
		return even && reader->width > 2 && (*reader->error || reader->several);
	return reader->several && reader->width > 1 && (reader->misfits & WORD_NAME) &&
	       (even || (pairs && reader->sure_hex && trace_format_of_line(reader->first_row)));
}

static int begin(struct trace_reader *reader)
{
	trace_survey(reader);
	if (!reader->options.column && may_be_table(reader))
		return trace_ask_for_column(reader);
	if (reader->sized)
		trace_append(reader->trace->notes, "; dropped: column 3, a size");
	reader->several = false;
	reader->single_lines = 0;
	return 0;
}

const struct trace_format trace_format_pages = {
	.name = "pages", .summary = "numbers or letters, perhaps with marks such as R and W",
	.begin = begin, .read_line = read_line,
};
