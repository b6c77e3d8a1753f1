// SPDX-License-Identifier: GPL-2.0
/* Writes the trace reader's errors and notes. */
#include <stdarg.h>

#include "trace/reader.h"

struct trace_quote trace_quote(struct trace_text text)
{
	struct trace_quote quote;
	size_t length = trace_length(text), most = sizeof(quote.text) - sizeof("...");

	sprintf(quote.text, "%.*s%s", (int)(length < most ? length : most), text.start ?: "",
		length > most ? "..." : "");
	return quote;
}

static void append(char *buffer, const char *format, va_list args)
{
	char *at = buffer + strlen(buffer);

	vsnprintf(at, TRACE_ERROR_SIZE - (at - buffer), format, args);
	for (; *at; at++)
		if (*at < ' ' || *at > '~')
			*at = *at == '\t' ? ' ' : '?';
}

void trace_append(char *buffer, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	append(buffer, format, args);
	va_end(args);
}

int trace_fail(struct trace_reader *reader, const char *format, ...)
{
	va_list args;

	*reader->error = '\0';
	if (reader->line)
		trace_append(reader->error, "line %zu: ", reader->line);
	va_start(args, format);
	append(reader->error, format, args);
	va_end(args);
	return -1;
}
