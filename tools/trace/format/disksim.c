// SPDX-License-Identifier: GPL-2.0
/* Reads DiskSim's ASCII format, whose flags are hexadecimal. */
#include "trace/reader.h"

const struct trace_format trace_format_disksim = {
	.name = "disksim", .summary = "DiskSim's time, device, sector, sectors and flags",
	.pattern = "^\\s*[0-9.]+(\\s+[0-9]+){3}\\s+[[:xdigit:]]+\\s*$",
	.unit = TRACE_UNIT_ADDRESSES, .sector = 512, .length_unit = 512,
	.note = "without the times",
	.read_line = trace_read_fields, .fields = "-dslf",
};
