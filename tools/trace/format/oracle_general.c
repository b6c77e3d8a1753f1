// SPDX-License-Identifier: GPL-2.0
/* Reads libCacheSim's oracleGeneral records, which are little-endian. An object is a page. */
#include <endian.h>

#include "trace/reader.h"

struct record {
	uint32_t time;
	uint64_t id;
	uint32_t size;
	uint64_t next_use;	/* the number of a record; -1 or INT64_MAX for none */
} __attribute__((packed));

static int read_records(struct trace_reader *reader)
{
	struct trace_text *bytes;

	while ((bytes = trace_peek(reader, sizeof(struct record))) && trace_length(*bytes)) {
		const struct record *record = (const void *)bytes->start;
		bool whole = trace_length(*bytes) >= sizeof(*record);
		uint64_t top = whole ? le64toh(record->next_use) >> 48 : 0;

		/* The format has no magic number, but other data seldom has a likely next use. */
		if (!whole || (top && top != 0xffff && top != 0x7fff))
			return trace_fail(reader, "record %zu is %s; is this oracleGeneral data?",
					  reader->trace->count + 1,
					  whole ? "invalid" : "truncated");
		if (trace_add(reader, (struct trace_text){}, le64toh(record->id), false))
			return -1;
		bytes->start += sizeof(*record);
	}
	return bytes ? 0 : -1;
}

const struct trace_format trace_format_oracle_general = {
	.name = "oracle-general", .summary = "libCacheSim's binary time, id, size and next use",
	.unit = TRACE_UNIT_PAGES, .note = "without the times and sizes", .read = read_records,
};
