/* SPDX-License-Identifier: GPL-2.0 */
/* Which resident pages keep their stored copy, and how to get that room in the store back. */
#ifndef VMP_RECLAIM_COPIES_H
#define VMP_RECLAIM_COPIES_H

#include "core/budget.h"
#include "core/frame.h"

/**
 * vmp_copies_note_restore() - decide whether a restored page keeps its copy, and expire old ones
 * @frame: the frame that has just been filled from its copy
 * @write: whether the page was restored in order to write to it
 *
 * Context: Called with region->lock held.
 */
void vmp_copies_note_restore(struct vmp_frame *frame, bool write);

/**
 * vmp_copies_note_eviction() - learn how long the region's pages stay resident
 * @frame: the frame that has just lost its page
 *
 * Context: Called with region->lock held.
 */
void vmp_copies_note_eviction(const struct vmp_frame *frame);

/**
 * vmp_copies_make_room() - drop the copies of all regions' resident pages, and compact the store
 * @need: why room is wanted. For a read the copies stay, since a read relies on clean frames.
 *
 * Context: Called without any region->lock. Takes each in turn.
 */
void vmp_copies_make_room(enum vmp_need need);

/* This is for a caller that holds region->lock. It drops and retakes that lock. */
static inline void vmp_copies_make_room_for(struct vmp_region *region, enum vmp_need need)
{
	mutex_unlock(&region->lock);
	vmp_copies_make_room(need);
	mutex_lock(&region->lock);
}

#endif /* VMP_RECLAIM_COPIES_H */
