// SPDX-License-Identifier: GPL-2.0
/* Writes the trace reader's error messages. */
#include <stdarg.h>
#include <stdio.h>

#include "trace/reader.h"

#define QUOTED_LENGTH		40

int trace_fail(struct trace_reader *reader, const char *format, ...)
{
	int used = 0;
	va_list args;

	if (reader->line)
		used = snprintf(reader->error, TRACE_ERROR_SIZE, "line %zu: ", reader->line);
	va_start(args, format);
	vsnprintf(reader->error + used, TRACE_ERROR_SIZE - used, format, args);
	va_end(args);
	return -1;
}

/* The text comes from the file, so it must not reach a terminal as it is. */
int trace_fail_at(struct trace_reader *reader, struct trace_text text, const char *problem)
{
	char quoted[QUOTED_LENGTH + 1];
	size_t length = 0;

	for (; text.start < text.end && length < QUOTED_LENGTH; text.start++)
		quoted[length++] = *text.start >= ' ' && *text.start <= '~' ? *text.start : '?';
	quoted[length] = '\0';
	return trace_fail(reader, "'%s%s' %s", quoted, text.start < text.end ? "..." : "", problem);
}

int trace_fail_memory(struct trace_reader *reader)
{
	return trace_fail(reader, "out of memory; use a shorter trace");
}
