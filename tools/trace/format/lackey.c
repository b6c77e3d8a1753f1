// SPDX-License-Identifier: GPL-2.0
/* Reads the log of valgrind --tool=lackey --trace-mem=yes. M is a load and a store at once. */
#include "trace/reader.h"

const struct trace_format trace_format_lackey = {
	.name = "lackey", .summary = "Valgrind's I, L, S or M, a hexadecimal address and a size",
	.pattern = "^\\s*[ILSM] +(0x)?[[:xdigit:]]+, *[0-9]+\\s*(#.*)?$", .certain = true,
	.unit = TRACE_UNIT_ADDRESSES, .hex = true,
	.read_line = trace_read_fields, .fields = "osl", .reads = "I|L", .writes = "S|M",
};
