// SPDX-License-Identifier: GPL-2.0
/*
 * A region may grow only while it leaves free an eighth of what it has taken.
 * A lone hog so stops at 8/9 of the store, and a newcomer always finds room, in
 * the way that switches share a packet buffer by dynamic thresholds.
 *
 * Rewriting a page, and the page map of pages that are still resident, get a
 * little more, so that a program at its limit can go on working.
 *
 * Reading back is not refused. It can at worst push every dirty frame into the
 * store once, after which the frames are clean and free to evict; so it may
 * overdraw by the size of the pool.
 *
 * The budget is that of the region which wants a frame, whoever loses one.
 */
#include "core/budget.h"
#include "reclaim/copies.h"

static long ceiling_leaving(const struct vmp_region *region, int fraction)
{
	return vmp_param(store_size) - READ_ONCE(region->store_bytes) / fraction;
}

static bool is_past_cap(const struct vmp_region *region, unsigned long slack)
{
	unsigned long cap = READ_ONCE(region->settings.store_cap);

	return cap && READ_ONCE(region->store_bytes) >= cap + slack;
}

bool vmp_budget_is_capped(const struct vmp_region *region)
{
	return is_past_cap(region, 0);
}

static bool is_far_past_cap(const struct vmp_region *region)
{
	return is_past_cap(region, READ_ONCE(region->resident) << PAGE_SHIFT);
}

struct vmp_budget vmp_budget_for(const struct vmp_region *region, enum vmp_need need)
{
	switch (need) {
	case VMP_NEED_READ:
		return (struct vmp_budget){ vmp_param(store_size) + vmp_param(pool_size) };
	case VMP_NEED_WRITE:
		return (struct vmp_budget){ ceiling_leaving(region, 16), is_far_past_cap(region) };
	default:
		return (struct vmp_budget){ ceiling_leaving(region, 8), is_past_cap(region, 0) };
	}
}

/* The slack lets a region at its cap use the frames that it is allowed. */
long vmp_budget_for_metadata(const struct vmp_region *region)
{
	unsigned long slack = READ_ONCE(region->resident) * 2 * sizeof(struct vmp_slot);

	return is_past_cap(region, slack) ? 0 : ceiling_leaving(region, 16);
}

void vmp_copies_make_room(enum vmp_need need)
{
	struct vmp_region *region = NULL;

	while (need != VMP_NEED_READ && (region = vmp_region_borrow_next(region)))
		vmp_copies_drop(region);
	vmp_store_compact();
}
