/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Defines the file that `vmpolicy run --trace` writes, before its compression with gzip. All
 * numbers are little-endian. Any change needs a new version, and the old ones stay readable.
 */
#ifndef TRACE_CAPTURED_H
#define TRACE_CAPTURED_H

#include <stdint.h>

#define CAPTURED_MAGIC		"vmpolicy-trace\n"
#define CAPTURED_VERSION	1
/* LRU's faults on the trace are those on the program from so many windows of frames up. */
#define CAPTURED_FAITHFUL_WINDOWS	4

/**
 * struct captured_header - the start of the file
 * @magic: %CAPTURED_MAGIC, and a zero byte
 * @version: %CAPTURED_VERSION
 * @page_size: the bytes in a page
 * @window: the pages that each address space kept mapped
 */
struct captured_header {
	char magic[16];
	uint32_t version, page_size, window;
} __attribute__((packed));

enum captured_kind { CAPTURED_READ, CAPTURED_WRITE, CAPTURED_END };

/**
 * struct captured_record - a reference, or the last record of a whole trace
 * @kind: an enum captured_kind
 * @space: the address space, counted from 0
 * @index: the page; in the last record, the number of references
 */
struct captured_record {
	uint8_t kind;
	uint32_t space;
	uint64_t index;
} __attribute__((packed));

#endif /* TRACE_CAPTURED_H */
