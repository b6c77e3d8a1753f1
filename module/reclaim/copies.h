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
 * vmp_copies_note_eviction() - learn how long pages stay resident, and what their copies save
 * @frame: the frame that has just lost its page
 * @copy: the page's copy
 *
 * Context: Called with region->lock held.
 */
void vmp_copies_note_eviction(const struct vmp_frame *frame, const struct vmp_copy *copy);

/**
 * vmp_copies_note_write() - see to the copy of a page whose read-only PTE has become writable
 * @space: the page's space
 * @index: the page
 *
 * Context: Takes region->lock.
 */
void vmp_copies_note_write(struct vmp_space *space, pgoff_t index);

/**
 * vmp_copies_note_quiet() - drop the copy of a page in use, in a region that evicts nothing
 * @frame: the page's frame
 *
 * Context: Called with region->lock held.
 */
void vmp_copies_note_quiet(struct vmp_frame *frame);

/**
 * vmp_copies_make_room() - drop some copies of resident pages
 * @service: the service whose copies to drop, or NULL for any
 * @dropped: the copies that earlier calls have dropped for the same need, at first 0
 *
 * The first call drops a few, and each further one as many again. So a fault
 * pays for the room that it needs, and not for the size of the store.
 *
 * Context: Called without any region->lock. Takes them in turn.
 * Return: true if it has dropped any, and the caller should try again.
 */
bool vmp_copies_make_room(const struct vmp_service *service, unsigned long *dropped);

/* Returns the argument of vmp_copies_make_room() that would help a region. */
static inline struct vmp_service *vmp_copies_in_the_way_of(struct vmp_region *region)
{
	return vmp_budget_is_capped(&region->account) ? region->service : NULL;
}

#endif /* VMP_RECLAIM_COPIES_H */
