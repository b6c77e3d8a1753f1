// SPDX-License-Identifier: GPL-2.0
/*
 * Each region orders only its own pages, so global replacement first chooses a
 * region, by the ranks of policy/reclaim_order.c. The figures for that are read
 * without locks, since a stale one can make the choice worse but not unsafe.
 */
#include "core/budget.h"
#include "reclaim/evict.h"
#include "reclaim/orphans.h"
#include "reclaim/reclaim.h"
#include "reclaim/target.h"

static struct vmp_usage usage_of(const struct vmp_region *region)
{
	return (struct vmp_usage){
		.resident = vmp_account_resident(&region->account),
		.held = vmp_frame_lists_held(&region->lists),
		.quota = vmp_account_quota(&region->account),
		.minimum = vmp_account_minimum(&region->account),
		.wss = vmp_region_wss(region),
		.touched = vmp_account_touched(&region->account),
		.not_run_ms = vmp_vtime_not_run_ms(&region->vtime),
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

			frames = vmp_frames_unreserved(&usage, frames);
		}
	}
	rcu_read_unlock();
	return min(frames, vmp_account_free_frames(&requester->account));
}

static struct vmp_region *select_target(struct vmp_region *requester,
					const struct vmp_service *within, bool any_region)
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
		struct vmp_usage usage;
		u64 rank;

		if (within && region->service != within)
			continue;
		usage = usage_of(region);
		rank = vmp_reclaim_rank(&usage, &rules);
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
	const struct vmp_account *account = &requester->account;
	bool under_minimum = vmp_account_resident(account) < vmp_account_minimum(account);
	enum vmp_allocation allocation = vmp_param(allocation);
	/* The other allocations promise each region its quota, so the scope cannot be global. */
	bool global = vmp_param(scope) == VMP_SCOPE_GLOBAL &&
		      (allocation == VMP_ALLOCATION_NONE || allocation == VMP_ALLOCATION_FIXED);

	if (READ_ONCE(vmp_region_count) == 1)
		return NULL;
	/* Frames from outside the service would not make room in its budget. */
	if (vmp_service_spare_pages(requester->service) <= 0)
		return select_target(requester, requester->service, global || under_minimum);
	return select_target(requester, NULL, global || under_minimum);
}

struct vmp_region *vmp_target_select_any(const struct vmp_service *within)
{
	return select_target(NULL, within, true);
}

unsigned long vmp_target_shrink(struct vmp_region *target, struct vmp_budget *budget)
{
	unsigned long floor = vmp_account_quota(&target->account), freed;

	mutex_lock(&target->lock);
	if (vmp_account_resident(&target->account) <= floor)
		floor = vmp_account_minimum(&target->account);
	freed = vmp_reclaim_to_pool(target, vmp_evict_batch_size(target), floor, budget);
	mutex_unlock(&target->lock);
	vmp_region_give_back(target);
	return freed;
}

static bool free_one_frame(struct vmp_region *target, struct vmp_budget *budget)
{
	struct vmp_budget last_resort = vmp_budget_for_last_resort(&target->account);
	struct vmp_frame *frame;
	enum vmp_status status;

	if (budget->insists)
		budget = &last_resort;
	if (vmp_orphans_evict(target, 1, budget))
		return true;
	mutex_lock(&target->lock);
	status = vmp_reclaim_frame(target, budget, vmp_account_resident(&target->account), &frame);
	if (!status)
		vmp_frame_free(target, frame);
	mutex_unlock(&target->lock);
	return !status;
}

bool vmp_target_shrink_any(const struct vmp_region *except, struct vmp_budget *budget)
{
	struct vmp_region *target = NULL;

	while ((target = vmp_region_borrow_next(target))) {
		if (target != except && free_one_frame(target, budget)) {
			vmp_region_give_back(target);
			return true;
		}
	}
	return false;
}
