/* SPDX-License-Identifier: GPL-2.0 */
/* Reads a trace. Documentation/simulator.md gives the formats. */
#ifndef TRACE_READ_H
#define TRACE_READ_H

#include "trace/format.h"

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

/**
 * trace_read_path() - read a trace from a file
 * @trace: receives at least one reference, for trace_free(); zeroed on failure
 * @path: the file, or "-" for standard input
 * @options: how to read it, or NULL for the defaults
 * @error: a buffer of TRACE_ERROR_SIZE bytes
 *
 * Return: 0, or -1 with the cause in @error. Nothing is printed.
 */
int trace_read_path(struct trace *trace, const char *path, const struct trace_options *options,
		    char *error);

/* This is trace_read_path() for a file whose bytes are in memory. */
int trace_read_memory(struct trace *trace, const void *data, size_t size,
		      const struct trace_options *options, char *error);

#endif /* TRACE_READ_H */
