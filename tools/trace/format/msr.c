// SPDX-License-Identifier: GPL-2.0
/* Reads the block traces of Microsoft Research Cambridge. A device is a host and a disk. */
#include "trace/reader.h"

const struct trace_format trace_format_msr = {
	.name = "msr", .summary = "MSR's time, host, disk, Read or Write, offset, bytes, latency",
	.pattern = "^[0-9]+,[^,]+,[0-9]+,(Read|Write)(,[0-9]+){3}",
	.unit = TRACE_UNIT_ADDRESSES, .note = "without the times",
	.read_line = trace_read_fields, .fields = "-ddosl-", .reads = "Read", .writes = "Write",
};
