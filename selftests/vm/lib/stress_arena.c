// SPDX-License-Identifier: GPL-2.0
/* Changes to an arena's mappings, each made to the kernel and to the model. */
#include "stress.h"

void arena_init(struct arena *arena, struct page *base, int kind, int fd, size_t slice)
{
	*arena = (struct arena){ .base = base, .kind = kind, .fd = fd, .slice = slice };
	range_map(arena_range(arena, 0, ARENA_PAGES), 0);
}

struct range arena_range(struct arena *arena, size_t first, size_t count)
{
	return (struct range){ arena, arena->base + first, first, count };
}

struct range arena_run(struct arena *arena, size_t first, size_t most)
{
	size_t count = 0;

	while (count < most && first + count < ARENA_PAGES && arena->slots[first + count].piece)
		count++;
	return arena_range(arena, first, count);
}

struct range arena_piece(struct arena *arena, size_t first, size_t most)
{
	struct range range = arena_run(arena, first, most);

	for (size_t i = 1; i < range.count; i++)
		if (arena->slots[first + i].piece != arena->slots[first].piece)
			range.count = i;
	return range;
}

static struct slot *range_slot(struct range range, size_t page)
{
	return &range.arena->slots[range.first + page];
}

uint64_t *range_tag(struct range range, size_t page)
{
	bool shared = range.arena->kind == MAP_SHARED;

	return &range.arena->tags[shared ? range_slot(range, page)->offset : range.first + page];
}

void range_check(struct range range)
{
	for (size_t i = 0; i < range.count; i++)
		if (!holds(range.pages + i, 1, *range_tag(range, i)))
			die("wrong data in a %s mapping",
			    range.arena->kind == MAP_SHARED ? "shared" : "private");
}

void arena_check(struct arena *arena)
{
	for (size_t i = 0; i < ARENA_PAGES; i++)
		range_check(arena_run(arena, i, 1));
}

void range_split_off(struct range range)
{
	range.arena->pieces++;
	for (size_t i = 0; i < range.count; i++)
		range_slot(range, i)->piece = range.arena->pieces;
}

/* Pages that are new at their addresses: those at these offsets, or else zeroes. */
static void record_new_pages(struct range range, size_t offset)
{
	for (size_t i = 0; i < range.count; i++) {
		range_slot(range, i)->offset = offset + i;
		if (range.arena->kind == MAP_PRIVATE)
			*range_tag(range, i) = ZEROES;
	}
}

static void record_hole(struct range range)
{
	for (size_t i = 0; i < range.count; i++)
		range_slot(range, i)->piece = 0;
}

void range_map(struct range range, size_t offset)
{
	struct arena *arena = range.arena;

	map_at(range.pages, arena->fd, arena->slice + offset, range.count, arena->kind | MAP_FIXED);
	record_new_pages(range, offset);
	range_split_off(range);
}

void range_unmap(struct range range)
{
	unmap(range.pages, range.count);
	record_hole(range);
}

void range_move(struct range from, struct range to, bool keep_source)
{
	int flags = MREMAP_MAYMOVE | MREMAP_FIXED | (keep_source ? MREMAP_DONTUNMAP : 0);
	size_t offset = range_slot(from, 0)->offset;

	must(mremap(from.pages, BYTES(from.count), BYTES(to.count), flags, to.pages));
	record_new_pages(to, offset);
	range_split_off(to);
	for (size_t i = 0; i < from.count && i < to.count; i++)
		*range_tag(to, i) = *range_tag(from, i);
	if (keep_source) {
		record_new_pages(from, offset);
		range_split_off(from);
	} else {
		record_hole(from);
	}
}

void range_grow(struct range range, size_t more)
{
	struct range added = arena_range(range.arena, range.first + range.count, more);

	must(mremap(range.pages, BYTES(range.count), BYTES(range.count + more), 0));
	record_new_pages(added, range_slot(range, 0)->offset + range.count);
	range_split_off(arena_range(range.arena, range.first, range.count + more));
}
