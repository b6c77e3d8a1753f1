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
 * vmp_copies_make_room() - drop the copies of resident pages
 * @service: the service whose copies to drop, or NULL for all
 *
 * Context: Called without any region->lock. Takes each in turn.
 */
void vmp_copies_make_room(const struct vmp_service *service);

/* Returns the argument of vmp_copies_make_room() that would help a region. */
static inline struct vmp_service *vmp_copies_in_the_way_of(struct vmp_region *region)
{
	return vmp_budget_is_capped(&region->account) ? region->service : NULL;
}

/* This is for a caller that holds region->lock. It drops and retakes that lock. */
static inline void vmp_copies_make_room_for(struct vmp_region *region)
{
	mutex_unlock(&region->lock);
	vmp_copies_make_room(vmp_copies_in_the_way_of(region));
	mutex_lock(&region->lock);
}

#endif /* VMP_RECLAIM_COPIES_H */
