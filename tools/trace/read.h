/* SPDX-License-Identifier: GPL-2.0 */
/* Reads a trace. Documentation/simulator.md gives the formats. */
#ifndef TRACE_READ_H
#define TRACE_READ_H

#include "trace/format.h"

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
