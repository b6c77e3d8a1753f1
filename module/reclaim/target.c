// SPDX-License-Identifier: GPL-2.0
/*
 * Each region orders its own pages, so global replacement is a choice of region
 * first, which policy/reclaim_order.c makes. The figures are read without locks:
 * a stale one makes a worse choice, not a wrong one.
 */
#include <linux/rculist.h>

#include "core/pool.h"
#include "core/vtime.h"
#include "reclaim/evict.h"
#include "reclaim/target.h"

static struct vmp_usage usage_of(const struct vmp_region *region)
{
	return (struct vmp_usage){
		.resident = READ_ONCE(region->resident),
		.held = vmp_region_held(region),
		.quota = READ_ONCE(region->quota),
		.minimum = vmp_region_minimum(region),
		.wss = READ_ONCE(region->wss),
		.touched = READ_ONCE(region->touched),
		.not_run_ms = vmp_clock_not_run_ms(region),
	};
}

unsigned long vmp_target_reclaimable(const struct vmp_region *region, bool near_oom)
{
	const struct vmp_usage usage = usage_of(region);

	return vmp_reclaimable_frames(&usage, near_oom);
}

unsigned long vmp_target_unreserved_frames(const struct vmp_region *requester)
{
	unsigned long frames = vmp_pool_free();
	const struct vmp_region *region;

	rcu_read_lock();
	list_for_each_entry_rcu(region, &vmp_regions, node) {
		if (!frames)
			break;
		if (region != requester && refcount_read(&region->users)) {
			const struct vmp_usage usage = usage_of(region);

			frames = vmp_frames_left_by(&usage, frames);
		}
	}
	rcu_read_unlock();
	return frames;
}

static struct vmp_region *select_target(struct vmp_region *requester, bool any_region)
{
	const struct vmp_reclaim_rules rules = {
		.tick_ms = vmp_param(tick_ms),
		.idle_ms = vmp_param(idle_ms),
		.any_region = any_region,
	};
	struct vmp_region *region, *best = NULL;
	u64 best_rank = 0;

	rcu_read_lock();
	list_for_each_entry_rcu(region, &vmp_regions, node) {
		const struct vmp_usage usage = usage_of(region);
		u64 rank = vmp_reclaim_rank(&usage, &rules);

		if (rank > best_rank && refcount_read(&region->users)) {
			best = region;
			best_rank = rank;
		}
	}
	if (best == requester || (best && !vmp_region_borrow(best)))
		best = NULL;
	rcu_read_unlock();
	return best;
}

struct vmp_region *vmp_target_select(struct vmp_region *requester)
{
	enum vmp_allocation allocation = vmp_param(allocation);
	/* The other modes promise each region its quota, which others must not eat into. */
	bool global = vmp_param(scope) == VMP_SCOPE_GLOBAL &&
		      (allocation == VMP_ALLOCATION_NONE || allocation == VMP_ALLOCATION_FIXED);

	if (READ_ONCE(vmp_region_count) == 1)
		return NULL;
	return select_target(requester, global || requester->resident < vmp_region_minimum(requester));
}

struct vmp_region *vmp_target_select_global(void)
{
	return select_target(NULL, true);
}

long vmp_target_shrink(struct vmp_region *target, struct vmp_budget *budget)
{
	unsigned long floor = READ_ONCE(target->quota);
	long freed;

	mutex_lock(&target->lock);
	if (target->resident <= floor)
		floor = vmp_region_minimum(target);
	freed = vmp_reclaim_to_pool(target, vmp_reclaim_batch(target), floor, budget);
	mutex_unlock(&target->lock);
	return freed;
}

long vmp_target_shrink_any(const struct vmp_region *except, struct vmp_budget *budget)
{
	struct vmp_region *target = NULL;
	struct vmp_frame *frame;

	while ((target = vmp_region_borrow_next(target))) {
		if (target == except)
			continue;
		mutex_lock(&target->lock);
		frame = vmp_reclaim_frame(target, budget, target->resident);
		if (!IS_ERR(frame))
			vmp_frame_free(target, frame);
		mutex_unlock(&target->lock);
		if (!IS_ERR(frame)) {
			vmp_region_give_back(target);
			return 1;
		}
	}
	return 0;
}
