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

#define VMP_NEWEST_PAGES	5
#define VMP_NEWEST_MIN_SET	8

/* In page->queue. The policy's own values are lower. */
#define VMP_AMONG_NEWEST		0xff

/* Gives a page that leaves the nursery its place, and its page->queue. */
typedef void vmp_admit_fn(struct vmp_set *set, struct vmp_page *page);

static inline void vmp_newest_shrink(struct vmp_set *set, struct vmp_queue *newest,
				     unsigned long keep, vmp_admit_fn *admit)
{
	while (newest->count > keep) {
		struct vmp_page *page = vmp_queue_first(newest);

		vmp_queue_del(newest, page);
		admit(set, page);
	}
}

static inline void vmp_newest_add(struct vmp_set *set, struct vmp_queue *newest,
				  struct vmp_page *page, vmp_admit_fn *admit)
{
	page->queue = VMP_AMONG_NEWEST;
	vmp_queue_add(newest, page);
	vmp_newest_shrink(set, newest, VMP_NEWEST_PAGES, admit);
}

/* Takes a page off the nursery, or off whichever plain list it was placed on. */
static inline void vmp_newest_remove(struct vmp_queue *newest, struct vmp_page *page)
{
	if (page->queue == VMP_AMONG_NEWEST)
		vmp_queue_del(newest, page);
	else
		list_del(&page->link);
}

/* Before choosing a victim. Afterwards at least one page has been placed. */
static inline void vmp_newest_prepare(struct vmp_set *set, struct vmp_queue *newest,
				      vmp_admit_fn *admit)
{
	if (set->count < VMP_NEWEST_MIN_SET)
		vmp_newest_shrink(set, newest, 0, admit);
}

#endif /* VMP_NEWEST_H */
