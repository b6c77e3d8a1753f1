// SPDX-License-Identifier: GPL-2.0
#include "core/budget.h"
#include "reclaim/evict.h"
#include "reclaim/reclaim.h"

/* Returns why there is no frame to be had, if no victim turns up. */
static enum vmp_status cause_without_victim(const struct vmp_region *region,
					    const struct vmp_budget *budget)
{
	if (!region->lists.rejected.count)
		return VMP_FRAME_HELD;
	if (!vmp_budget_may_overflow(budget, &region->account))
		return VMP_STORE_FULL;
	return budget->overflow_failed ? VMP_NO_MEMORY : VMP_FRAME_HELD;
}

/*
 * The oldest victims go first: one that the store has rejected, in case it has
 * room by now, and then the buffer. Pages that were read ahead go only when the
 * policy has no victim left.
 */
enum vmp_status vmp_reclaim_frame(struct vmp_region *region, struct vmp_budget *budget,
				  unsigned long max_skipped, struct vmp_frame **frame)
{
	struct vmp_frame_lists *lists = &region->lists;
	enum vmp_status status = cause_without_victim(region, budget);
	bool retry_rejected = !vmp_budget_is_spent(budget, &region->account);
	unsigned long skipped = 0;

	while (skipped <= max_skipped) {
		struct vmp_frame *victim = NULL;

		if (retry_rejected)
			victim = vmp_frame_list_first_not_busy(&lists->rejected);
		victim = victim ?: vmp_frame_list_first_not_busy(&lists->buffered);
		if (!victim && vmp_evict_refill_buffer(region)) {
			skipped += !vmp_frame_list_first_not_busy(&lists->buffered);
			continue;
		}
		victim = victim ?: vmp_frame_list_first_not_busy(&lists->readahead);
		if (!victim)
			break;

		status = vmp_evict_frame(victim, budget);
		if (!status) {
			*frame = victim;
			break;
		}
		retry_rejected = false;
		skipped++;
	}
	return status;
}

unsigned long vmp_reclaim_to_pool(struct vmp_region *region, unsigned long count,
				  unsigned long floor, struct vmp_budget *budget)
{
	unsigned long freed;

	for (freed = 0; freed < count; freed++) {
		struct vmp_frame *frame;
		enum vmp_status status;

		/* Frames that other tasks are reclaiming count as gone, or all would overshoot. */
		if (vmp_account_resident(&region->account) <= floor + region->reclaim.reclaiming)
			break;
		region->reclaim.reclaiming++;
		status = vmp_reclaim_frame(region, budget, VMP_MAX_SKIPPED, &frame);
		region->reclaim.reclaiming--;
		if (status)
			break;
		vmp_frame_free(region, frame);
	}
	return freed;
}

bool vmp_reclaim_trim(struct vmp_region *region)
{
	struct vmp_budget budget = vmp_budget_for(&region->account, VMP_NEED_GROWTH);

	/* Without room in the store, trimming would only unmap pages that have to stay. */
	if (region->lists.rejected.count && !vmp_budget_has_room(&budget, &region->account))
		return false;
	return vmp_reclaim_to_pool(region, VMP_MAX_BATCH, vmp_region_allowance(region), &budget);
}

void vmp_reclaim_surplus(struct vmp_region *region)
{
	struct vmp_budget budget = vmp_budget_for(&region->account, VMP_NEED_GROWTH);
	struct vmp_set *set = &region->set;

	if (region->lists.rejected.count)
		return;
	for (unsigned long left = set->count; left && set->policy->surplus; left--) {
		struct vmp_page *page = set->policy->surplus(set);
		struct vmp_frame *frame;

		if (!page)
			break;
		frame = vmp_frame_of(page);
		vmp_frame_set_state(frame, VMP_FRAME_ISOLATED);
		vmp_evict_unmap(region, &frame, 1);
		if (region->lists.buffered.count && !vmp_reclaim_to_pool(region, 1, 0, &budget))
			break;
		if (vmp_budget_is_spent(&budget, &region->account))
			break;
	}
}
