// SPDX-License-Identifier: GPL-2.0
/*
 * Decides what a trace's words mean. 00401000 may be decimal or hexadecimal, and A may be a name
 * or a number, so the first references are surveyed before any is added.
 */
#include "trace/reader.h"

#define SURVEYED_WORDS	65536

static unsigned int choose_notation(const struct trace_reader *reader)
{
	const struct trace_options *options = &reader->options;
	unsigned int fitting = WORD_PAGE & ~reader->misfits;

	if (options->unit == TRACE_UNIT_KEYS)
		return 0;
	if (options->hex || (reader->sure_hex && (fitting & WORD_HEX)))
		return WORD_HEX;
	if (fitting & ~WORD_HEX)
		return fitting & WORD_DECIMAL ?: WORD_NAME;
	/* A few words among numbers are lost values or typos, and must not turn them into keys. */
	if (!options->unit && reader->column && (reader->width > 1 || options->column_name) &&
	    2 * reader->numbers < reader->words)
		return 0;
	return reader->sure_hex ? WORD_HEX : reader->first_readings & WORD_NAME ?: WORD_DECIMAL;
}

void trace_survey(struct trace_reader *reader)
{
	struct trace_text head = reader->head;
	struct trace *trace = reader->trace;
	enum trace_unit unit = reader->options.unit;

	reader->surveying = true;
	*reader->error = '\0';
	trace_read_lines(reader, &head, true);
	reader->surveying = false;
	reader->notation = choose_notation(reader);
	trace->hex = reader->notation == WORD_HEX;
	trace->named = !trace->hex && reader->notation != WORD_DECIMAL;
	trace->addresses = !trace->named && (unit ? unit == TRACE_UNIT_ADDRESSES : trace->hex);
}

static const char *problem_with(const struct trace_reader *reader, const struct trace_word *word)
{
	const char *at = word->text.start, *end = word->text.end;

	if (memchr(at, '\033', end - at))
		return "has a terminal's colour code; save it without colours";
	if (end - at > 1 && at[0] == '-' && isdigit((unsigned char)at[1]))
		return "is negative; pages count from 0";
	if (reader->notation == WORD_NAME && (word->readings & WORD_PAGE))
		return "is not a letter, as the pages before it are";
	if (word->readings & WORD_HEX)
		return "is not a decimal number; if the trace is hexadecimal, pass --hex";
	if (word->readings & WORD_NAME)
		return "is not a number, as the other pages are";
	if (isdigit((unsigned char)*at) && trace_count(word->text, isalnum) < (size_t)(end - at))
		return "is not a page number; write it without separators, fraction or exponent";
	at += end - at > 2 && !strncasecmp(at, "0x", 2) ? 2 : 0;
	if (trace_count((struct trace_text){ at, end }, isxdigit) == (size_t)(end - at))
		return "does not fit in 64 bits";
	return "is not a page number, an address or a page's letter";
}

int trace_add_word(struct trace_reader *reader, const struct trace_word *word, bool write)
{
	if (reader->surveying) {
		if (reader->words == SURVEYED_WORDS)
			return 0;
		if (!reader->words++)
			reader->first_readings = word->readings;
		reader->misfits |= ~word->readings;
		reader->sure_hex |= !!(word->readings & WORD_SURE_HEX);
		/* A spreadsheet's 1.23E+11 has lost digits, so it is no key either. */
		reader->numbers += (word->readings & (WORD_DECIMAL | WORD_SURE_HEX)) ||
				   memmem(word->text.start, trace_length(word->text), "E+", 2);
		return 0;
	}
	if (reader->notation && !(word->readings & reader->notation))
		return trace_fail(reader, "'%s' %s%s", trace_quote(word->text).text,
				  problem_with(reader, word),
				  !reader->options.unit && (reader->width == 1 || reader->column) ?
				  "; for keys of any text, pass --keys" : "");
	if (reader->trace->named)
		return trace_add(reader, word->text, 0, write);
	return trace_add(reader, (struct trace_text){},
			 reader->trace->hex ? word->hex : word->decimal, write);
}
