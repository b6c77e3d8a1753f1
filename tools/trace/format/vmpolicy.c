// SPDX-License-Identifier: GPL-2.0
/* Reads what `vmpolicy run --trace` captures. */
#include <endian.h>

#include "trace/captured.h"
#include "trace/reader.h"

/* Returns the next @size bytes and consumes them, or NULL after an error. */
static const void *take(struct trace_reader *reader, size_t size)
{
	struct trace_text *bytes = trace_peek(reader, size);

	if (bytes && trace_length(*bytes) < size)
		trace_fail(reader, "it is cut short after %zu references; capture it again",
			   reader->trace->count);
	if (!bytes || trace_length(*bytes) < size)
		return NULL;
	bytes->start += size;
	return bytes->start - size;
}

static int read_header(struct trace_reader *reader)
{
	const struct captured_header *header = take(reader, sizeof(*header));

	if (!header)
		return -1;
	if (memcmp(header->magic, CAPTURED_MAGIC, sizeof(header->magic)) != 0)
		return trace_fail(reader, "it was not written by vmpolicy run --trace");
	if (le32toh(header->version) != CAPTURED_VERSION)
		return trace_fail(reader, "it has version %u, and this vmpolicy reads %d; %s",
				  le32toh(header->version), CAPTURED_VERSION, "use a newer one");
	if (reader->trace->addresses)
		return trace_fail(reader, "it holds pages; pass no unit or page size");
	trace_append(reader->trace->notes, ", pages of %u bytes, faithful from %llu frames up",
		     le32toh(header->page_size),
		     1ULL * CAPTURED_FAITHFUL_WINDOWS * le32toh(header->window));
	return 0;
}

static int check_end(struct trace_reader *reader, uint64_t count)
{
	struct trace_text *rest = trace_peek(reader, 1);

	if (!rest)
		return -1;
	if (count != reader->trace->count || trace_length(*rest))
		return trace_fail(reader, "it is damaged, or holds more than one trace");
	return 0;
}

static int read_records(struct trace_reader *reader)
{
	const struct captured_record *record;

	if (read_header(reader))
		return -1;
	while ((record = take(reader, sizeof(*record)))) {
		char name[16];
		struct trace_text space = { name, name };

		if (record->kind == CAPTURED_END)
			return check_end(reader, le64toh(record->index));
		if (record->kind > CAPTURED_END)
			return trace_fail(reader, "record %zu is damaged",
					  reader->trace->count + 1);
		space.end += snprintf(name, sizeof(name), "%u", le32toh(record->space));
		if (trace_add(reader, space, le64toh(record->index),
			      record->kind == CAPTURED_WRITE))
			return -1;
	}
	return -1;
}

const struct trace_format trace_format_vmpolicy = {
	.name = "vmpolicy", .summary = "the binary trace that vmpolicy run captures",
	.unit = TRACE_UNIT_PAGES, .hex = true, .magic = CAPTURED_MAGIC, .read = read_records,
};
