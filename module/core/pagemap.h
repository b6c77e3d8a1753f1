/* SPDX-License-Identifier: GPL-2.0 */
/* Where each page of a space is. Everything here needs the region's lock. */
#ifndef VMP_PAGEMAP_H
#define VMP_PAGEMAP_H

#include <linux/xarray.h>

#include "policy/policy.h"
#include "store/store.h"

#define VMP_CHUNK_PAGES	32UL
#define VMP_LAST_INDEX	(ULONG_MAX >> PAGE_SHIFT)

/* Chunks that a tick has to visit: they hold a frame or a part of the working set. */
#define VMP_CHUNK_WARM	XA_MARK_0

struct vmp_space;

struct vmp_slot {
	struct vmp_copy copy;	/* VMP_COPY_NONE for a hole */
	struct vmp_history history;
};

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

/* The last index in @index's chunk, but at most @last. */
static inline pgoff_t vmp_chunk_last(pgoff_t index, pgoff_t last)
{
	return min(index | (VMP_CHUNK_PAGES - 1), last);
}

/* NULL is a hole too. A slot stays valid while the lock is held or it has a busy frame. */
struct vmp_slot *vmp_slot_find(struct vmp_space *space, pgoff_t index);
/* The first page from *@index to @last that is not a hole. */
struct vmp_slot *vmp_slot_next(struct vmp_space *space, pgoff_t *index, pgoff_t last);
/* -ENOSPC if a new chunk would take the store past @ceiling, or -ENOMEM. */
struct vmp_slot *vmp_slot_create(struct vmp_space *space, pgoff_t index, long ceiling);

/* The body may drop the lock; @slot is then stale until the next round. */
#define vmp_for_each_slot(slot, space, index, first, last) \
	for ((index) = (first); ((slot) = vmp_slot_next(space, &(index), last)); (index)++)

void vmp_pagemap_mark_warm(struct vmp_space *space, pgoff_t index);
/* Frees the chunks that overlap the range and hold only holes. */
void vmp_pagemap_prune(struct vmp_space *space, pgoff_t first, pgoff_t last);

int vmp_pagemap_init(void);
void vmp_pagemap_exit(void);

#endif /* VMP_PAGEMAP_H */
