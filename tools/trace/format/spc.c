// SPDX-License-Identifier: GPL-2.0
/* Reads the Storage Performance Council's format, taking its blocks to have 512 bytes. */
#include "trace/reader.h"

const struct trace_format trace_format_spc = {
	.name = "spc", .summary = "SPC's unit, sector, bytes, R or W, and time",
	.pattern = "^( *[0-9]+ *,){3} *[RWrw] *, *[0-9]",
	.unit = TRACE_UNIT_ADDRESSES, .sector = 512, .note = "without the times",
	.read_line = trace_read_fields, .fields = "dslo-", .reads = "R", .writes = "W",
};
