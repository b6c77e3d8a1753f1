// SPDX-License-Identifier: GPL-2.0
/*
 * Enhanced second chance. The hand passes an unreferenced page once more if it
 * is dirty, and has it cleaned meanwhile. So clean pages go first. A whole lap
 * in search of a clean page would be wasted on every fault when there is none.
 */
#include "policy/replace/parts/queue.h"
#include "policy/replace/table.h"

enum { UNSEEN, PASSED_DIRTY };

static void clock_dirty_insert(struct vmp_set *set, struct vmp_page *page,
			       struct vmp_history history)
{
	page->queue = UNSEEN;
	vmp_list_insert(set, page, history);
}

static struct vmp_page *clock_dirty_victim(struct vmp_set *set)
{
	struct list_head *ring = set->state;
	unsigned long left;

	for (left = 2 * set->count; left; left--) {
		struct vmp_page *page = vmp_first_page(ring);

		if (set->host->test_and_clear_referenced(set, page)) {
			page->queue = UNSEEN;
		} else if (page->queue == UNSEEN && set->host->is_dirty(set, page)) {
			page->queue = PASSED_DIRTY;
			set->host->schedule_clean(set, page);
		} else {
			break;
		}
		list_move_tail(&page->link, ring);
	}
	return vmp_first_page(ring);
}

const struct vmp_policy vmp_clock_dirty = {
	.name		= "clock-dirty",
	.summary	= "enhanced second chance: a dirty page gets one more lap",
	.state_size	= sizeof(struct list_head),
	.init		= vmp_list_init,
	.insert		= clock_dirty_insert,
	.remove		= vmp_list_remove,
	.victim		= clock_dirty_victim,
};
