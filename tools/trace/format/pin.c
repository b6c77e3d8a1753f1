// SPDX-License-Identifier: GPL-2.0
/* Reads the output of Pin's pinatrace. Some versions add a size, and then the value. */
#include "trace/reader.h"

const struct trace_format trace_format_pin = {
	.name = "pin", .summary = "Pin's instruction, R or W, address and perhaps size",
	.pattern = "^\\s*0x[[:xdigit:]]+:\\s+[RW]\\s+0x", .certain = true,
	.unit = TRACE_UNIT_ADDRESSES, .hex = true, .note = "without the instructions' addresses",
	.read_line = trace_read_fields, .fields = "-os?l", .reads = "R", .writes = "W",
};
