// SPDX-License-Identifier: GPL-2.0
/* Lists the formats. */
#include <regex.h>

#include "trace/format.h"

#define FORMATS(each)										\
	each(pages) each(table) each(lackey) each(pin) each(din) each(perf)			\
	each(arc) each(msr) each(spc) each(disksim) each(oracle_general)
#define DECLARE(name)	extern const struct trace_format trace_format_##name;
#define LIST(name)	&trace_format_##name,

FORMATS(DECLARE)
const struct trace_format *const trace_formats[] = { FORMATS(LIST) NULL };

const struct trace_format *trace_format_of_line(struct trace_text line)
{
	for (const struct trace_format *const *each = trace_formats; *each; each++) {
		char text[256];
		regex_t regex;
		bool fits;

		if (!(*each)->pattern ||
		    regcomp(&regex, (*each)->pattern, REG_EXTENDED | REG_NOSUB))
			continue;
		snprintf(text, sizeof(text), "%.*s", (int)(line.end - line.start), line.start);
		fits = !regexec(&regex, text, 0, NULL, 0);
		regfree(&regex);
		if (fits)
			return *each;
	}
	return NULL;
}
