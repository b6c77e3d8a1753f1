/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef TRACE_READ_H
#define TRACE_READ_H

#include <stddef.h>

#include "trace/trace.h"

/*
 * These return 0, or -1 with the cause in @error, which has TRACE_ERROR_SIZE
 * bytes. A trace that was read has at least one reference. @options may be
 * NULL, and the path "-" is standard input.
 */
int trace_read_path(struct trace *trace, const char *path, const struct trace_options *options,
		    char *error);
int trace_read_memory(struct trace *trace, const void *data, size_t size,
		      const struct trace_options *options, char *error);

#endif /* TRACE_READ_H */
