// SPDX-License-Identifier: GPL-2.0
#include "core/pagemap.h"

#define CHUNK_NUMBER_BITS	(BITS_PER_LONG - PAGE_SHIFT - ilog2(VMP_CHUNK_PAGES))

static struct kmem_cache *chunk_cache;

int vmp_pagemap_init(void)
{
	/* In a region that overflows, nothing but its cgroup bounds the page map. */
	chunk_cache = kmem_cache_create("vmpolicy_chunk", sizeof(struct vmp_chunk), 0,
					SLAB_ACCOUNT, NULL);
	return chunk_cache ? 0 : -ENOMEM;
}

void vmp_pagemap_exit(void)
{
	kmem_cache_destroy(chunk_cache);
}

struct vmp_slot *vmp_slot_find(struct vmp_space *space, pgoff_t index)
{
	unsigned long number = index / VMP_CHUNK_PAGES;
	struct vmp_recent_chunk *recent = &space->recent;

	lockdep_assert_held(&space->region->lock);
	if (!recent->chunk || recent->number != number)
		*recent = (struct vmp_recent_chunk){ xa_load(&space->chunks, number), number };
	return recent->chunk ? &recent->chunk->slots[index % VMP_CHUNK_PAGES] : NULL;
}

struct vmp_slot *vmp_slot_next(struct vmp_space *space, pgoff_t *index, pgoff_t last)
{
	lockdep_assert_held(&space->region->lock);

	while (*index <= last) {
		unsigned long number = *index / VMP_CHUNK_PAGES;
		struct vmp_chunk *chunk;
		pgoff_t end;

		chunk = xa_find(&space->chunks, &number, last / VMP_CHUNK_PAGES, XA_PRESENT);
		if (!chunk)
			break;
		*index = max(*index, number * VMP_CHUNK_PAGES);
		for (end = vmp_chunk_last(*index, last); *index <= end; ++*index)
			if (!vmp_slot_is_hole(&chunk->slots[*index % VMP_CHUNK_PAGES]))
				return &chunk->slots[*index % VMP_CHUNK_PAGES];
	}
	return NULL;
}

struct vmp_slot *vmp_slot_from(struct vmp_region *region, struct vmp_cursor *cursor,
			       struct vmp_space **space)
{
	while ((*space = vmp_space_from(region, cursor->space))) {
		struct vmp_slot *slot;

		if ((*space)->number != cursor->space)
			*cursor = (struct vmp_cursor){ (*space)->number };
		slot = vmp_slot_next(*space, &cursor->index, VMP_LAST_INDEX);
		if (slot)
			return slot;
		*cursor = (struct vmp_cursor){ cursor->space + 1 };
	}
	*cursor = (struct vmp_cursor){};
	return NULL;
}

bool vmp_pagemap_find_next(struct vmp_space *space, pgoff_t *index, pgoff_t last)
{
	bool found;

	mutex_lock(&space->region->lock);
	found = vmp_slot_next(space, index, last);
	mutex_unlock(&space->region->lock);
	return found;
}

/*
 * Returns the bytes that an absent chunk would take, including the xarray nodes
 * that no other chunk needs. In a sparse space those nodes outweigh the chunks,
 * and the xarray does not count them. A space's first chunk is charged for the
 * tallest tree that an address can need.
 */
static long chunk_cost(struct vmp_space *space, unsigned long number)
{
	long bytes = sizeof(struct vmp_chunk);

	for (int shift = XA_CHUNK_SHIFT; shift < CHUNK_NUMBER_BITS; shift += XA_CHUNK_SHIFT) {
		unsigned long first = round_down(number, BIT(shift));

		if (xa_find(&space->chunks, &first, first + BIT(shift) - 1, XA_PRESENT))
			break;
		bytes += sizeof(struct xa_node);
	}
	return bytes;
}

static enum vmp_status add_chunk(struct vmp_space *space, unsigned long number,
				 struct vmp_chunk *chunk, long ceiling)
{
	long cost = chunk_cost(space, number);

	if (vmp_store_usage() + cost > ceiling && !vmp_account_overflows(&space->region->account))
		return VMP_STORE_FULL;
	if (xa_is_err(xa_store(&space->chunks, number, chunk, VMP_GFP_LOCKED)))
		return VMP_NO_MEMORY;
	vmp_account_charge(&space->region->account, VMP_USAGE_STORE_BYTES, cost);
	vmp_store_charge_metadata(vmp_region_store(space->region), cost);
	return VMP_OK;
}

static void remove_chunk(struct vmp_space *space, unsigned long number)
{
	long cost;

	space->recent.chunk = NULL;
	kmem_cache_free(chunk_cache, xa_erase(&space->chunks, number));
	cost = chunk_cost(space, number);
	vmp_account_uncharge(&space->region->account, VMP_USAGE_STORE_BYTES, cost);
	vmp_store_charge_metadata(vmp_region_store(space->region), -cost);
}

enum vmp_status vmp_slot_create(struct vmp_space *space, pgoff_t index, long ceiling)
{
	const gfp_t gfp = GFP_KERNEL | __GFP_NOWARN;
	unsigned long number = index / VMP_CHUNK_PAGES;
	enum vmp_status status;
	struct vmp_chunk *chunk;

	if (vmp_slot_find(space, index))
		return VMP_OK;

	/* Reserving the entry allocates the xarray's nodes, under the xarray's own lock. */
	mutex_unlock(&space->region->lock);
	chunk = kmem_cache_zalloc(chunk_cache, gfp);
	status = chunk && !xa_reserve(&space->chunks, number, gfp) ? VMP_OK : VMP_NO_MEMORY;
	mutex_lock(&space->region->lock);

	if (!status && !vmp_slot_find(space, index)) {
		status = add_chunk(space, number, chunk, ceiling);
		if (!status)
			return VMP_OK;
	}
	xa_release(&space->chunks, number);
	if (chunk)
		kmem_cache_free(chunk_cache, chunk);
	return status;
}

void vmp_pagemap_mark_warm(struct vmp_space *space, pgoff_t index)
{
	if (!xa_get_mark(&space->chunks, index / VMP_CHUNK_PAGES, VMP_CHUNK_WARM))
		xa_set_mark(&space->chunks, index / VMP_CHUNK_PAGES, VMP_CHUNK_WARM);
}

static bool holds_only_holes(const struct vmp_chunk *chunk)
{
	for (int i = 0; i < VMP_CHUNK_PAGES; i++)
		if (!vmp_slot_is_hole(&chunk->slots[i]))
			return false;
	return true;
}

static bool is_destination(const struct vmp_space *space, unsigned long number)
{
	const struct vmp_move *move = &space->move;

	return move->to_end > number * VMP_CHUNK_PAGES && move->to / VMP_CHUNK_PAGES <= number;
}

struct vmp_chunk *vmp_warm_chunk_from(struct vmp_region *region, struct vmp_cursor *cursor,
				      struct vmp_space **space)
{
	while ((*space = vmp_space_from(region, cursor->space))) {
		struct vmp_chunk *chunk;
		unsigned long number;

		if ((*space)->number != cursor->space)
			*cursor = (struct vmp_cursor){ (*space)->number };
		number = cursor->index / VMP_CHUNK_PAGES;
		chunk = xa_find(&(*space)->chunks, &number, ULONG_MAX, VMP_CHUNK_WARM);
		if (chunk) {
			cursor->index = max(cursor->index, number * VMP_CHUNK_PAGES);
			return chunk;
		}
		*cursor = (struct vmp_cursor){ cursor->space + 1 };
	}
	return NULL;
}

void vmp_pagemap_prune(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	struct vmp_chunk *chunk;
	unsigned long number;

	lockdep_assert_held(&space->region->lock);

	xa_for_each_range(&space->chunks, number, chunk, first / VMP_CHUNK_PAGES,
			  last / VMP_CHUNK_PAGES) {
		if (holds_only_holes(chunk) && !is_destination(space, number))
			remove_chunk(space, number);
		cond_resched();
	}
}
