// SPDX-License-Identifier: GPL-2.0
/* Frees a trace, and names its pages. */
#include <inttypes.h>
#include <stdlib.h>

#include "trace/trace.h"

void trace_free(struct trace *trace)
{
	for (uint32_t page = 0; trace->by_id && page < trace->pages; page++)
		free(trace->by_id[page].name);
	free(trace->by_id);
	free(trace->refs);
	*trace = (struct trace){};
}

const char *trace_page_name(const struct trace *trace, uint32_t page, char *name)
{
	const unsigned char *at = (const unsigned char *)trace->by_id[page].name;
	size_t room = TRACE_NAME_SIZE - sizeof("%XX:18446744073709551615"), used = 0;

	for (; at && *at && used < room; at++)
		used += sprintf(name + used, *at <= ' ' || *at > '~' || *at == ',' || *at == '"' ?
				"%%%02X" : "%c", *at);
	if (!trace->named)
		sprintf(name + used, trace->hex ? "%s0x%" PRIx64 : "%s%" PRIu64, used ? ":" : "",
			trace->by_id[page].number);
	return name;
}
