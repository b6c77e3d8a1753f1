// SPDX-License-Identifier: GPL-2.0
/*
 * Reads the output of perf script. The data's address follows the event's name, but by default
 * perf prints only the instruction's there, with its symbol. So a number that is followed by more
 * is the data's address only if the instruction's comes later.
 */
#include "trace/reader.h"

static int read_line(struct trace_reader *reader, struct trace_text line)
{
	struct trace_text rest = line, cell, event = {}, process = {};
	struct trace_word address = {};
	bool instruction = false;
	int after = 0;

	while (trace_next_cell(&rest, ' ', &cell)) {
		struct trace_word word = trace_only_word(cell);
		bool digit = trace_length(cell) && isdigit((unsigned char)*cell.start);
		const char *slash = memchr(cell.start, '/', trace_length(cell));

		/* Threads share their pages, so only PID/TID tells processes apart. */
		if (!event.start && digit && slash)
			process = (struct trace_text){ cell.start, slash };
		if (!digit && trace_length(cell) && cell.end[-1] == ':') {
			event = cell;
			after = 0;
			instruction = false;
		} else if (!after++) {
			address = word;
		} else if ((word.readings & WORD_HEX) && trace_length(cell) >= 6) {
			instruction = true;
		}
	}
	if (!after || !(address.readings & WORD_HEX) ||
	    (after > 1 && !(event.start && instruction)))
		return trace_fail(reader, "'%s' has no data address; use perf record -d, and %s",
				  trace_quote(line).text, "perf script -F pid,tid,event,addr");
	return trace_add(reader, process, address.hex,
			 event.start && memmem(event.start, trace_length(event), "store", 5));
}

/* A command's name begins the line, and may be anything. */
static bool is_row(struct trace_reader *reader __attribute__((unused)), struct trace_text line)
{
	return trace_length(line) && *line.start != '#' && trace_format_of_line(line);
}

const struct trace_format trace_format_perf = {
	.name = "perf", .summary = "perf script's event and data address",
	.pattern = "(^|[0-9]:? +)[a-z][-a-z_/]*(faults|loads|stores)\\S*:( |$)",
	.unit = TRACE_UNIT_ADDRESSES, .hex = true, .note = "from the data addresses",
	.read_line = read_line, .is_row = is_row,
};
