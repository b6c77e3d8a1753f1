// SPDX-License-Identifier: GPL-2.0
/*
 * Reads Dinero's din. The labels are 0 read, 1 write, 2 fetch and 3 miscellaneous, while 4 and 5
 * clean and invalidate a cache. The rest of a line is a comment.
 */
#include "trace/reader.h"

const struct trace_format trace_format_din = {
	.name = "din", .summary = "Dinero's label from 0 to 5 and hexadecimal address",
	.pattern = "^\\s*[0-5]\\s+(0x)?[[:xdigit:]]+(\\s*$|\\s+[^0-9 ])",
	.unit = TRACE_UNIT_ADDRESSES, .hex = true,
	.read_line = trace_read_fields, .fields = "os", .reads = "0|2|3", .writes = "1",
	.others = "4|5",
};
