/* SPDX-License-Identifier: GPL-2.0 */
/* Describes a format, and the options that choose and adjust one. */
#ifndef TRACE_FORMAT_H
#define TRACE_FORMAT_H

#include "trace/trace.h"

enum trace_unit { TRACE_UNIT_AUTO, TRACE_UNIT_PAGES, TRACE_UNIT_ADDRESSES, TRACE_UNIT_KEYS };

struct trace_reader;

/* This is a run of text that has no closing NUL. */
struct trace_text {
	const char *start, *end;
};

/**
 * struct trace_format - one format. The callbacks return 0, or -1 from trace_fail().
 * @name: the value of --format
 * @summary: what a record holds, for the help and for errors
 * @note: what the first line of the output says that the reader leaves out
 * @unit: what its numbers are, unless the options say otherwise
 * @hex: its addresses are hexadecimal
 * @magic: the first bytes of a binary file, by which it is detected; or NULL
 * @read: reads a binary file, with trace_peek() and trace_add(); NULL for text
 * @pattern: an extended regular expression for a line, by which an error suggests the format
 * @certain: no other format has such lines, so that @pattern selects it
 * @begin: optional; looks at the head of a text before its lines are read
 * @read_line: reads a line that is neither a title nor a remark
 * @is_row: optional; claims a line that looks like a remark
 * @fields: for trace_read_fields(), a letter a field: d device, s start, l length, o operation,
 *	f flags whose bit 0 is set for a read, - anything. Those after a ? may be missing.
 * @sector: the bytes that a start counts in, if not 1
 * @length_unit: the bytes that a length counts in, if not 1
 * @reads: the operations that read, separated by |
 * @writes: the operations that write
 * @others: the operations that refer to no page
 */
struct trace_format {
	const char *name, *summary, *note;
	enum trace_unit unit;
	bool hex, certain;
	const char *magic, *pattern;
	int (*read)(struct trace_reader *reader);
	int (*begin)(struct trace_reader *reader);
	int (*read_line)(struct trace_reader *reader, struct trace_text line);
	bool (*is_row)(struct trace_reader *reader, struct trace_text line);
	const char *fields, *reads, *writes, *others;
	unsigned int sector, length_unit;
};

#define TRACE_ALL_COLUMNS	(-1)

/**
 * struct trace_options - how to read a trace; all zeroes are the defaults
 * @format: one of trace_formats, or NULL to read only what is certain
 * @unit: whether the trace holds pages, addresses or keys
 * @hex: numbers are hexadecimal even where nothing shows it
 * @column: the column of a table to read, from 1; or TRACE_ALL_COLUMNS
 * @column_name: the same column, by its name in the header
 * @page_size: the divisor for addresses; 0 means 4096
 * @max_references: 0 means as many as fit in RAM, up to TRACE_MAX_REFERENCES
 */
struct trace_options {
	const struct trace_format *format;
	enum trace_unit unit;
	bool hex;
	int column;
	const char *column_name;
	uint64_t page_size;
	size_t max_references;
};

/* The table ends with NULL. */
extern const struct trace_format *const trace_formats[];
extern const struct trace_format trace_format_pages, trace_format_table;

/* Returns the first format whose pattern fits the line, or NULL. */
const struct trace_format *trace_format_of_line(struct trace_text line);

#endif /* TRACE_FORMAT_H */
