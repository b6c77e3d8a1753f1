// SPDX-License-Identifier: GPL-2.0
/*
 * Decides what a trace's words mean, and numbers its pages densely.
 *
 * 00401000 may be decimal or hexadecimal, and A may be a name or a number. The first
 * references therefore wait, with all their readings, until enough have been seen to
 * decide.
 */
#include <stdlib.h>

#include "trace/reader.h"

/* The fuzzer lowers this limit, so that short inputs reach the code that runs after it. */
#ifndef UNDECIDED_REFERENCES
#define UNDECIDED_REFERENCES	65536
#endif
/* Any number of this many decimal digits fits in 64 bits. */
#define BARE_DIGITS		19
#define FIRST_WAITING_ROOM	8
#define FIRST_SLOT_BITS		8

struct undecided {
	uint64_t decimal, hex, name;
	bool write;
};

struct trace_pages {
	unsigned int readings;	/* those that fit every word so far */
	bool sure_hex;
	char doubt[TRACE_ERROR_SIZE];	/* the error if the words fit only unsure hex */
	struct undecided *waiting;	/* NULL once the reading is settled */
	size_t waiting_count, waiting_room;

	uint32_t *slots;	/* open addressing: page id + 1, or 0 */
	unsigned int slot_bits;
	size_t refs_room;
	uint64_t highest;
};

static inline uint32_t *find_slot(const struct trace_reader *reader, uint64_t number)
{
	const struct trace_pages *pages = reader->pages;
	size_t mask = (1UL << pages->slot_bits) - 1;
	uint64_t hash = number * 0x9e3779b97f4a7c15;
	size_t at = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15 >> (64 - pages->slot_bits);

	while (pages->slots[at] && reader->trace->page_numbers[pages->slots[at] - 1] != number)
		at = (at + 1) & mask;
	return &pages->slots[at];
}

/* Makes room for 2^(bits - 1) pages. */
static int resize_slots(struct trace_reader *reader, unsigned int bits)
{
	struct trace_pages *pages = reader->pages;
	struct trace *trace = reader->trace;
	uint64_t *numbers = reallocarray(trace->page_numbers, 1UL << (bits - 1), sizeof(*numbers));

	if (!numbers)
		return trace_fail_memory(reader);
	trace->page_numbers = numbers;
	free(pages->slots);
	pages->slots = calloc(1UL << bits, sizeof(*pages->slots));
	if (!pages->slots)
		return trace_fail_memory(reader);
	pages->slot_bits = bits;
	for (uint32_t page = 0; page < trace->pages; page++)
		*find_slot(reader, numbers[page]) = page + 1;
	return 0;
}

static int resize_waiting(struct trace_reader *reader, size_t room)
{
	struct undecided *waiting = reallocarray(reader->pages->waiting, room, sizeof(*waiting));

	if (!waiting)
		return trace_fail_memory(reader);
	reader->pages->waiting = waiting;
	reader->pages->waiting_room = room;
	return 0;
}

static int grow_refs(struct trace_reader *reader)
{
	size_t most = reader->options.max_references, room = 2 * reader->pages->refs_room + 1024;
	uint32_t *refs;

	if (reader->trace->count == most)
		return trace_fail(reader, "more than %zu references; cut it with head", most);
	if (room > most)
		room = most;
	refs = reallocarray(reader->trace->refs, room, sizeof(*refs));
	if (!refs)
		return trace_fail_memory(reader);
	reader->trace->refs = refs;
	reader->pages->refs_room = room;
	return 0;
}

static inline int append_number(struct trace_reader *reader, uint64_t number, bool write)
{
	struct trace_pages *pages = reader->pages;
	struct trace *trace = reader->trace;
	uint32_t *slot;

	if (number > pages->highest)
		pages->highest = number;
	if (trace->addresses)
		number /= reader->options.page_size;
	if (trace->count == pages->refs_room && grow_refs(reader))
		return -1;
	slot = find_slot(reader, number);
	if (!*slot) {
		if (trace->pages == TRACE_MAX_PAGES)
			return trace_fail(reader, "more than %u pages; if these are addresses, %s",
					  TRACE_MAX_PAGES, "pass --addresses");
		if (trace->pages == 1UL << (pages->slot_bits - 1)) {
			if (resize_slots(reader, pages->slot_bits + 1))
				return -1;
			slot = find_slot(reader, number);
		}
		trace->page_numbers[trace->pages++] = number;
		*slot = trace->pages;
	}
	trace->refs[trace->count++] = trace_ref(*slot - 1, write);
	return 0;
}

static int append_reference(struct trace_reader *reader, const struct undecided *reference)
{
	uint64_t number = reader->trace->hex ? reference->hex : reference->decimal;

	return append_number(reader, reader->trace->named ? reference->name : number,
			     reference->write);
}

static int decide_reading(struct trace_reader *reader)
{
	struct trace_pages *pages = reader->pages;
	struct trace *trace = reader->trace;
	enum trace_unit unit = reader->options.unit;

	if (pages->readings == WORD_HEX && !pages->sure_hex) {
		snprintf(reader->error, TRACE_ERROR_SIZE, "%s", pages->doubt);
		return -1;
	}
	if (pages->sure_hex && (pages->readings & WORD_HEX))
		pages->readings = WORD_HEX;
	else
		pages->readings &= ~WORD_HEX;
	trace->named = pages->readings == WORD_NAME;
	trace->hex = pages->readings == WORD_HEX;
	trace->addresses = !trace->named && (unit ? unit == TRACE_UNIT_ADDRESSES : trace->hex);
	for (size_t i = 0; i < pages->waiting_count; i++)
		if (append_reference(reader, &pages->waiting[i]))
			return -1;
	free(pages->waiting);
	pages->waiting = NULL;
	return 0;
}

static int fail_mixed(struct trace_reader *reader, const struct trace_word *word)
{
	unsigned int before = reader->pages->readings;
	const char *problem = "is not a number, as the pages before it are";

	if (!(word->readings & WORD_PAGE))
		return trace_fail_word(reader, word);
	if (before & WORD_NAME)
		problem = "is not a letter, as the pages before it are";
	else if (word->readings & WORD_HEX)
		problem = "is not a decimal number; if the trace is hexadecimal, pass --hex";
	else if (word->readings & WORD_DECIMAL)
		problem = "is not a hexadecimal number of 64 bits, as those before it are";
	return trace_fail_at(reader, word->text, problem);
}

int trace_pages_add(struct trace_reader *reader, const struct trace_word *word, bool write)
{
	struct undecided reference = { word->decimal, word->hex, word->name, write };
	struct trace_pages *pages = reader->pages;
	unsigned int readings = pages->readings & word->readings;

	if (!readings)
		return fail_mixed(reader, word);
	if (!pages->waiting)
		return append_reference(reader, &reference);
	if (readings == WORD_HEX && pages->readings != WORD_HEX) {
		if (pages->readings == WORD_PAGE)
			pages->readings = WORD_DECIMAL;
		fail_mixed(reader, word);
		snprintf(pages->doubt, sizeof(pages->doubt), "%s", reader->error);
	}
	pages->readings = readings;
	pages->sure_hex |= !!(word->readings & WORD_SURE_HEX);
	pages->waiting[pages->waiting_count++] = reference;
	if (pages->waiting_count < pages->waiting_room)
		return 0;
	if (pages->waiting_count == UNDECIDED_REFERENCES)
		return decide_reading(reader);
	return resize_waiting(reader, 2 * pages->waiting_room);
}

int trace_pages_add_bare(struct trace_reader *reader, struct trace_text *rest)
{
	const char *at = rest->start;

	if (reader->pages->waiting || reader->pages->readings != WORD_DECIMAL)
		return 0;
	/* With this much text left, the loop needs no other test of the end. */
	while (rest->end - at > BARE_DIGITS + 2) {
		uint64_t number = 0;
		int digits = 0;

		for (; digits < BARE_DIGITS && (unsigned int)(at[digits] - '0') <= 9; digits++)
			number = number * 10 + (at[digits] - '0');
		at += digits + (at[digits] == '\r');
		if (!digits || *at++ != '\n')
			break;
		rest->start = at;
		reader->line++;
		if (append_number(reader, number, false))
			return -1;
	}
	return 0;
}

int trace_pages_finish(struct trace_reader *reader)
{
	const struct trace *trace = reader->trace;

	if (reader->pages->waiting && decide_reading(reader))
		return -1;
	if (trace->addresses && !reader->options.unit && trace->count > 1 &&
	    reader->pages->highest < reader->options.page_size)
		return trace_fail(reader, "as addresses, these all lie in page 0; %s",
				  "pass --pages if they are page numbers, or else --addresses");
	return 0;
}

int trace_pages_open(struct trace_reader *reader)
{
	struct trace_pages *pages = calloc(1, sizeof(*pages));

	if (!pages)
		return trace_fail_memory(reader);
	reader->pages = pages;
	pages->readings = reader->options.hex ? WORD_HEX : WORD_PAGE;
	pages->sure_hex = reader->options.hex;
	if (resize_waiting(reader, FIRST_WAITING_ROOM))
		return -1;
	return resize_slots(reader, FIRST_SLOT_BITS);
}

void trace_pages_close(struct trace_pages *pages)
{
	if (!pages)
		return;
	free(pages->waiting);
	free(pages->slots);
	free(pages);
}
