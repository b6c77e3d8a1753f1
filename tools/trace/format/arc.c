// SPDX-License-Identifier: GPL-2.0
/* Reads the traces of the ARC paper, in which a line is a run of blocks. A block is a page. */
#include "trace/reader.h"

const struct trace_format trace_format_arc = {
	.name = "arc", .summary = "ARC's first block and count of blocks",
	.pattern = "^\\s*[0-9]+\\s+[0-9]+(\\s+[0-9]+\\s+[0-9]+)?\\s*$",
	.unit = TRACE_UNIT_PAGES, .note = "from its first two columns",
	.read_line = trace_read_fields, .fields = "sl",
};
