/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Protects a set's newest pages from eviction.
 *
 * One instruction can need six pages at once. Under a policy that may evict the
 * newest page, the instruction would evict its own operands and restart for ever.
 * Such a policy keeps the five newest pages on a separate queue, from which it
 * takes no victim. A set of under eight pages, the lowest value of min_frames,
 * protects none, so that small examples behave as in the textbooks.
 */
#ifndef VMP_NEWEST_H
#define VMP_NEWEST_H

#include "policy/replace/parts/queue.h"

#define VMP_NEWEST_PAGES	5
#define VMP_NEWEST_MIN_SET	8

/* A protected page has this in page->queue. The policy's own values must be lower. */
#define VMP_AMONG_NEWEST		0xff

/* Adds a page that is no longer protected to the policy's lists. It must set page->queue. */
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

/* Takes a page off @newest, or off the policy's list, which must not be a counted one. */
static inline void vmp_newest_remove(struct vmp_queue *newest, struct vmp_page *page)
{
	if (page->queue == VMP_AMONG_NEWEST)
		vmp_queue_del(newest, page);
	else
		list_del(&page->link);
}

/* Call this before choosing a victim. It leaves at least one page on the policy's lists. */
static inline void vmp_newest_prepare(struct vmp_set *set, struct vmp_queue *newest,
				      vmp_admit_fn *admit)
{
	if (set->count < VMP_NEWEST_MIN_SET)
		vmp_newest_shrink(set, newest, 0, admit);
}

#endif /* VMP_NEWEST_H */
