// SPDX-License-Identifier: GPL-2.0
/* Reads the formats in which a line is one access, with its fields in a fixed order. */
#include "trace/reader.h"

#define DEVICE_SIZE	256

/* Adds a reference to each page that the access spans. */
static int add_span(struct trace_reader *reader, struct trace_text device, uint64_t start,
		    uint64_t length, bool write)
{
	const struct trace_format *format = reader->format;
	uint64_t step = reader->trace->addresses ? reader->options.page_size : 1, last;

	/* With --pages a start is a page's number, and a length in bytes has no meaning. */
	if (format->unit == TRACE_UNIT_ADDRESSES && !reader->trace->addresses)
		return trace_add(reader, device, start, write);
	reader->skipped += !length;
	if (!length)
		return 0;
	if (__builtin_mul_overflow(start, format->sector ?: 1, &start) ||
	    __builtin_mul_overflow(length, format->length_unit ?: 1, &length) ||
	    __builtin_add_overflow(start, length - 1, &last) || length / step > TRACE_MAX_PAGES)
		return trace_fail(reader, "the access ends beyond 64 bits, or spans over %u pages",
				  TRACE_MAX_PAGES);
	for (; !trace_add(reader, device, start, write); start += step - start % step)
		if (last - start < step - start % step)
			return 0;
	return -1;
}

/* Tracers of memory separate their fields in several ways at once, and have no empty ones. */
static bool next_field(struct trace_reader *reader, struct trace_text *rest,
		       struct trace_word *word)
{
	struct trace_text cell;

	if (reader->format->hex)
		return trace_next_word(rest, word);
	if (!trace_next_cell(rest, reader->delimiter, &cell))
		return false;
	*word = trace_only_word(cell);
	return true;
}

/* A device may be named by several fields, one of them a host, which must have one spelling. */
static bool add_to_device(char *device, size_t *used, struct trace_text text)
{
	if (!trace_length(text) || *used + trace_length(text) >= DEVICE_SIZE ||
	    trace_count(text, isgraph) < trace_length(text) || text.end[-1] == '.')
		return false;
	if (*used)
		device[(*used)++] = '/';
	while (text.start < text.end)
		device[(*used)++] = tolower((unsigned char)*text.start++);
	return true;
}

int trace_read_fields(struct trace_reader *reader, struct trace_text line)
{
	const struct trace_format *format = reader->format;
	struct trace_text rest = line;
	char device[DEVICE_SIZE];
	size_t used = 0;
	bool write = false, optional = false, fits = true;
	uint64_t start = 0, length = 1;
	struct trace_word word;
	int column = 0;

	for (const char *field = format->fields; *field && fits; field++, column++) {
		optional |= *field == '?';
		field += *field == '?';
		if (!next_field(reader, &rest, &word)) {
			fits = optional;
		} else if (*field == 'd') {
			fits = add_to_device(device, &used, word.text);
		} else if (*field == 's') {
			start = format->hex ? word.hex : word.decimal;
			fits = word.readings & (format->hex ? WORD_HEX : WORD_DECIMAL);
		} else if (*field == 'l') {
			length = word.decimal;
			fits = word.readings & WORD_DECIMAL;
		} else if (*field == 'f') {
			write = !(word.hex & 1);
			fits = word.readings & WORD_HEX;
		} else if (*field == 'o' && !trace_among(word.text, format->reads)) {
			write = trace_among(word.text, format->writes);
			length = write ? length : 0;
			fits = write || trace_among(word.text, format->others);
		}
	}
	if (!fits)
		return trace_fail(reader, "field %d of '%s' is missing or wrong; format %s is %s",
				  column, trace_quote(line).text, format->name, format->summary);
	return add_span(reader, (struct trace_text){ device, device + used }, start, length, write);
}
