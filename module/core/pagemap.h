/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The page map says where each page of a space is: in a frame, in the store, or
 * nowhere. It is an xarray of chunks of slots. A slot takes 20 bytes, and a
 * chunk exists only once one of its pages has been touched.
 */
#ifndef VMP_CORE_PAGEMAP_H
#define VMP_CORE_PAGEMAP_H

#include "core/space.h"
#include "store/store.h"

#define VMP_CHUNK_PAGES	32UL
#define VMP_LAST_INDEX	(ULONG_MAX >> PAGE_SHIFT)

/*
 * A chunk is warm from when one of its pages is brought in, for as long as one is
 * in RAM or in the working set. Sampling visits only the warm chunks.
 */
#define VMP_CHUNK_WARM	XA_MARK_0

/**
 * struct vmp_slot - one page of a space, under region->lock
 * @copy: the stored copy, the frame of a resident page, or nothing for a hole
 * @history: what the policy is told when the page comes back
 *
 * A pointer to a slot stays valid while the lock is held, or its frame is busy.
 * The functions here take a NULL slot for a hole.
 */
struct vmp_slot {
	struct vmp_copy copy;
	struct vmp_history history;
};

/**
 * struct vmp_chunk - the slots of an aligned run of pages
 * @slots: the slots, by index modulo %VMP_CHUNK_PAGES
 */
struct vmp_chunk {
	struct vmp_slot slots[VMP_CHUNK_PAGES];
};

static inline struct vmp_frame *vmp_slot_frame(const struct vmp_slot *slot)
{
	return slot && slot->copy.kind == VMP_COPY_IN_FRAME ? slot->copy.frame : NULL;
}

static inline bool vmp_slot_is_hole(const struct vmp_slot *slot)
{
	return !slot || slot->copy.kind == VMP_COPY_NONE;
}

static inline bool vmp_slot_is_stored(const struct vmp_slot *slot)
{
	return !vmp_slot_is_hole(slot) && !vmp_slot_frame(slot);
}

/* Returns what a page that has no frame of its own shares with its relatives, or NULL. */
static inline struct vmp_cow *vmp_slot_cow(const struct vmp_slot *slot)
{
	return slot && slot->copy.kind == VMP_COPY_COW ? slot->copy.cow : NULL;
}

static inline bool vmp_slot_counts_as_swap(const struct vmp_slot *slot)
{
	return vmp_slot_is_stored(slot) && !slot->copy.in_relative;
}

/*
 * Every change to a slot's copy goes through here. A process's stored pages count
 * as its swap entries, so that VmSwap and the OOM killer see them.
 */
static inline void vmp_slot_set_copy(struct vmp_space *space, struct vmp_slot *slot,
				     struct vmp_copy copy)
{
	long change = -(long)vmp_slot_counts_as_swap(slot);

	slot->copy = copy;
	change += vmp_slot_counts_as_swap(slot);
	if (change && space->mm)
		vmp_mm_count(space->mm, MM_SWAPENTS, change);
}

/* Returns the last index in the chunk of @index, or @last if that comes first. */
static inline pgoff_t vmp_chunk_last(pgoff_t index, pgoff_t last)
{
	return min(index | (VMP_CHUNK_PAGES - 1), last);
}

/**
 * vmp_slot_find() - look a page up
 * @space: the space
 * @index: the page
 *
 * Context: Called with region->lock held.
 * Return: the slot, or NULL if its chunk does not exist.
 */
struct vmp_slot *vmp_slot_find(struct vmp_space *space, pgoff_t index);

/**
 * vmp_slot_next() - find the first page of a range that is not a hole
 * @space: the space
 * @index: the first page of the range; receives the page that was found
 * @last: the last page of the range
 *
 * Context: Called with region->lock held.
 * Return: the page's slot, or NULL.
 */
struct vmp_slot *vmp_slot_next(struct vmp_space *space, pgoff_t *index, pgoff_t last);

/**
 * vmp_slot_from() - find a region's first page at or after a cursor that is not a hole
 * @region: the region
 * @cursor: where to start. It is moved on to the page, or if there is none, zeroed.
 * @space: receives the page's space
 *
 * Context: Called with region->lock held.
 * Return: the page's slot, or NULL.
 */
struct vmp_slot *vmp_slot_from(struct vmp_region *region, struct vmp_cursor *cursor,
			       struct vmp_space **space);

/**
 * vmp_pagemap_find_next() - do as vmp_slot_next(), for a caller without the lock
 * @space: the space
 * @index: the first page of the range; receives the page that was found
 * @last: the last page of the range
 *
 * Context: Takes region->lock.
 * Return: true if there is such a page.
 */
bool vmp_pagemap_find_next(struct vmp_space *space, pgoff_t *index, pgoff_t last);

/* The loop's body may drop region->lock, after which @slot is stale until the next iteration. */
#define vmp_for_each_slot(slot, space, index, first, last) \
	for ((index) = (first); ((slot) = vmp_slot_next(space, &(index), last)); (index)++)

/**
 * vmp_slot_create() - make a page's chunk, unless it exists
 * @space: the space
 * @index: the page
 * @ceiling: the highest vmp_store_usage() that a new chunk may cause, unless the region overflows
 *
 * Context: Called with region->lock held. Drops and retakes it if the chunk is new.
 * Return: %VMP_OK, %VMP_STORE_FULL or %VMP_NO_MEMORY.
 */
enum vmp_status vmp_slot_create(struct vmp_space *space, pgoff_t index, long ceiling);

/**
 * vmp_pagemap_mark_warm() - have sampling visit a page's chunk
 * @space: the space
 * @index: the page
 *
 * Context: Called with region->lock held.
 */
void vmp_pagemap_mark_warm(struct vmp_space *space, pgoff_t index);

/**
 * vmp_warm_chunk_from() - find the first warm chunk of a region that ends after a cursor
 * @region: the region
 * @cursor: where to start. It is moved on to the chunk, unless it is in that already.
 * @space: receives the chunk's space
 *
 * Context: Called with region->lock held.
 * Return: the chunk, which like @space may go once the lock is dropped; or NULL.
 */
struct vmp_chunk *vmp_warm_chunk_from(struct vmp_region *region, struct vmp_cursor *cursor,
				      struct vmp_space **space);

/* The cursor starts zeroed. The loop's body may drop region->lock as the last thing it does. */
#define vmp_for_each_warm_chunk(chunk, space, cursor, region)			\
	for (; ((chunk) = vmp_warm_chunk_from(region, &(cursor), &(space)));	\
	     (cursor).index += VMP_CHUNK_PAGES)

/**
 * vmp_pagemap_prune() - free the chunks that overlap a range and hold only holes
 * @space: the space
 * @first: the first page of the range
 * @last: the last page of the range
 *
 * The chunks that mremap() is about to fill are spared.
 *
 * Context: Called with region->lock held, and keeps it.
 */
void vmp_pagemap_prune(struct vmp_space *space, pgoff_t first, pgoff_t last);

/**
 * vmp_pagemap_init() - create the slab cache of chunks
 *
 * Return: 0 or -ENOMEM.
 */
int vmp_pagemap_init(void);

/**
 * vmp_pagemap_exit() - destroy the slab cache of chunks
 */
void vmp_pagemap_exit(void);

#endif /* VMP_CORE_PAGEMAP_H */
