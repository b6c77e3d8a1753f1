// SPDX-License-Identifier: GPL-2.0
/* Frees a trace, and names its pages. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "trace/trace.h"

void trace_free(struct trace *trace)
{
	free(trace->refs);
	free(trace->page_numbers);
	*trace = (struct trace){};
}

const char *trace_page_name(const struct trace *trace, uint32_t page, char *name)
{
	uint64_t number = trace->page_numbers[page];
	char *next = name;

	if (!trace->named) {
		snprintf(name, TRACE_NAME_SIZE, trace->hex ? "0x%" PRIx64 : "%" PRIu64, number);
		return name;
	}
	for (; number; number >>= 8)
		*next++ = number & 0xff;
	*next = '\0';
	return name;
}
