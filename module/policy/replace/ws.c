// SPDX-License-Identifier: GPL-2.0
/*
 * Denning's working-set policy evicts a page as soon as it leaves the window,
 * whether or not its frame is needed. If the working set does not fit, the
 * victim is the page with the lowest age.
 */
#include "policy/replace/parts/buckets.h"
#include "policy/replace/table.h"

static struct vmp_page *ws_surplus(struct vmp_set *set)
{
	unsigned long left;

	for (left = set->count; left; left--) {
		struct vmp_page *page = vmp_buckets_first(set->state);

		if (page->value == VMP_BUCKET_RECENT || vmp_in_window(set, page->last_use))
			break;
		if (!vmp_ages_second_chance(set, page))
			return page;
	}
	return NULL;
}

const struct vmp_policy vmp_ws = {
	.name		= "ws",
	.summary	= "every page outside the working-set window, needed or not",
	.state_size	= sizeof(struct vmp_buckets),
	.init		= vmp_ages_init,
	.insert		= vmp_ages_insert,
	.remove		= vmp_list_remove,
	.victim		= vmp_ages_victim,
	.sampled	= vmp_ages_sampled,
	.surplus	= ws_surplus,
};
