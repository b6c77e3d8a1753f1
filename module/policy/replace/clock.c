// SPDX-License-Identifier: GPL-2.0
/* CLOCK, or second chance. The hand is the head of the list, and the pages move past it. */
#include "policy/replace/parts/queue.h"
#include "policy/replace/table.h"

static struct vmp_page *clock_victim(struct vmp_set *set)
{
	struct list_head *ring = set->state;
	unsigned long left;

	/* The hand stops after one lap: other threads may set bits as fast as it clears them. */
	for (left = set->count; left; left--) {
		if (!set->host->test_and_clear_referenced(set, vmp_first_page(ring)))
			break;
		list_move_tail(ring->next, ring);
	}
	return vmp_first_page(ring);
}

const struct vmp_policy vmp_clock = {
	.name		= "clock",
	.summary	= "second chance: the first unreferenced page under the hand",
	.state_size	= sizeof(struct list_head),
	.init		= vmp_list_init,
	.insert		= vmp_list_insert,
	.remove		= vmp_list_remove,
	.victim		= clock_victim,
};
