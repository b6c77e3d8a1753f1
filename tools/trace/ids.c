// SPDX-License-Identifier: GPL-2.0
/* Numbers a trace's pages densely, and collects its references. */
#include "trace/reader.h"

#define GOLDEN_RATIO	0x9e3779b97f4a7c15
#define NO_MEMORY	"out of memory; use a shorter trace"

static uint32_t *find_slot(const struct trace_reader *reader, const char *name, size_t length,
			   uint64_t number)
{
	uint64_t hash = number * GOLDEN_RATIO;

	for (size_t i = 0; i < length; i++)
		hash = (hash ^ hash >> 32 ^ name[i]) * GOLDEN_RATIO;
	for (size_t at = (hash ^ hash >> 32) * GOLDEN_RATIO >> 32;; at++) {
		uint32_t *slot = &reader->slots[at & (reader->slot_count - 1)];
		const struct trace_page *page = &reader->trace->by_id[*slot ? *slot - 1 : 0];

		if (!*slot || (page->number == number && !page->name == !length &&
			       (!length || (!strncmp(page->name, name, length) &&
					    !page->name[length]))))
			return slot;
	}
}

/* At least half of the slots stay empty. */
static int grow_slots(struct trace_reader *reader)
{
	struct trace *trace = reader->trace;
	size_t count = 2 * reader->slot_count ?: 256;
	struct trace_page *pages = reallocarray(trace->by_id, count / 2, sizeof(*pages));

	trace->by_id = pages ?: trace->by_id;
	free(reader->slots);
	reader->slots = calloc(count, sizeof(*reader->slots));
	if (!pages || !reader->slots)
		return trace_fail(reader, NO_MEMORY);
	reader->slot_count = count;
	for (uint32_t id = 0; id < trace->pages; id++, pages++)
		*find_slot(reader, pages->name, strlen(pages->name ?: ""), pages->number) = id + 1;
	return 0;
}

static int grow_refs(struct trace_reader *reader)
{
	size_t most = reader->options.max_references, room = 2 * reader->refs_room + 1024;
	uint32_t *refs;

	if (reader->trace->count == most)
		return trace_fail(reader, "more than %zu references; cut it with head", most);
	reader->refs_room = room < most ? room : most;
	refs = reallocarray(reader->trace->refs, reader->refs_room, sizeof(*refs));
	if (!refs)
		return trace_fail(reader, NO_MEMORY);
	reader->trace->refs = refs;
	return 0;
}

int trace_add(struct trace_reader *reader, struct trace_text name, uint64_t number, bool write)
{
	struct trace *trace = reader->trace;
	size_t length = trace_length(name);
	uint32_t *slot;

	if (trace->addresses)
		number /= reader->options.page_size;
	if ((trace->count == reader->refs_room && grow_refs(reader)) ||
	    (trace->pages == reader->slot_count / 2 && grow_slots(reader)))
		return -1;
	slot = find_slot(reader, name.start, length, number);
	if (!*slot) {
		char *copy;

		if (trace->pages == TRACE_MAX_PAGES)
			return trace_fail(reader, "more than %u pages; cut it with head, or %s",
					  TRACE_MAX_PAGES, "pass --addresses if it has those");
		copy = length ? strndup(name.start, length) : NULL;
		if (length && !copy)
			return trace_fail(reader, NO_MEMORY);
		trace->by_id[trace->pages++] = (struct trace_page){ number, copy };
		*slot = trace->pages;
	}
	trace->refs[trace->count++] = trace_ref(*slot - 1, write);
	return 0;
}
