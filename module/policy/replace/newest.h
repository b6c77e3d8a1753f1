/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One instruction can need six pages at once. A policy that may pick the newest
 * page would have it evict its own operands for ever, so such a policy keeps
 * the five newest in a nursery, out of reach. Sets smaller than any region's
 * minimum spare nothing, and behave as in the textbooks.
 */
#ifndef VMP_NEWEST_H
#define VMP_NEWEST_H

#include "policy/replace/queue.h"

#define VMP_NURSERY_PAGES	5
#define VMP_NURSERY_MIN_SET	8

/* In page->queue. The policy's own values are lower. */
#define VMP_IN_NURSERY		0xff

/* Gives a page that leaves the nursery its place, and its page->queue. */
typedef void vmp_place_fn(struct vmp_set *set, struct vmp_page *page);

static inline void vmp_nursery_shrink(struct vmp_set *set, struct vmp_queue *nursery,
				      unsigned long keep, vmp_place_fn *place)
{
	while (nursery->count > keep) {
		struct vmp_page *page = vmp_queue_first(nursery);

		vmp_queue_del(nursery, page);
		place(set, page);
	}
}

static inline void vmp_nursery_add(struct vmp_set *set, struct vmp_queue *nursery,
				   struct vmp_page *page, vmp_place_fn *place)
{
	page->queue = VMP_IN_NURSERY;
	vmp_queue_add(nursery, page);
	vmp_nursery_shrink(set, nursery, VMP_NURSERY_PAGES, place);
}

/* Takes a page off the nursery, or off whichever plain list it was placed on. */
static inline void vmp_nursery_remove(struct vmp_queue *nursery, struct vmp_page *page)
{
	if (page->queue == VMP_IN_NURSERY)
		vmp_queue_del(nursery, page);
	else
		list_del(&page->link);
}

/* Before choosing a victim. Afterwards at least one page has been placed. */
static inline void vmp_nursery_prepare(struct vmp_set *set, struct vmp_queue *nursery,
				       vmp_place_fn *place)
{
	if (set->count < VMP_NURSERY_MIN_SET)
		vmp_nursery_shrink(set, nursery, 0, place);
}

#endif /* VMP_NEWEST_H */
