// SPDX-License-Identifier: GPL-2.0
/* Makes the table of formats, and finds the one that fits a line. */
#include <regex.h>

#include "trace/format.h"

#define FORMAT(name)	trace_format_##name
extern const struct trace_format
#include "trace/format/list.h"
;

#undef FORMAT
#define FORMAT(name)	(&trace_format_##name)
const struct trace_format *const trace_formats[] = {
#include "trace/format/list.h"
	, NULL
};

const struct trace_format *trace_format_of_line(struct trace_text line)
{
	static regex_t regexes[sizeof(trace_formats) / sizeof(*trace_formats)];
	static bool compiled[sizeof(trace_formats) / sizeof(*trace_formats)];
	char text[256];

	snprintf(text, sizeof(text), "%.*s", (int)(line.end - line.start), line.start);
	for (size_t i = 0; trace_formats[i]; i++) {
		const char *pattern = trace_formats[i]->pattern;

		if (pattern && !compiled[i])
			compiled[i] = !regcomp(&regexes[i], pattern, REG_EXTENDED | REG_NOSUB);
		if (compiled[i] && !regexec(&regexes[i], text, 0, NULL, 0))
			return trace_formats[i];
	}
	return NULL;
}
