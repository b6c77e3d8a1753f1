// SPDX-License-Identifier: GPL-2.0
#include "base/counters.h"
#include "base/trace.h"
#include "control/suspend.h"
#include "core/budget.h"
#include "core/region_list.h"
#include "fault/working_set.h"
#include "reclaim/reclaim.h"

void vmp_suspend_set(struct vmp_region *region, bool suspended, unsigned long demand)
{
	lockdep_assert_held(&vmp_regions_lock);
	if (suspended == region->suspension.suspended)
		return;

	mutex_lock(&region->lock);
	WRITE_ONCE(region->suspension.suspended, suspended);
	if (suspended) {
		WRITE_ONCE(region->suspension.blocked, true);
		region->events.suspensions++;
		vmp_count(VMP_SUSPENSIONS);
	}
	vmp_vtime_mark_running(&region->vtime);
	vmp_count_add(VMP_SUSPENDED_REGIONS, suspended ? 1 : -1);
	trace_vmpolicy_suspend(region->id, suspended, demand, vmp_pool_size(),
			       vmp_region_wss(region));
	vmp_work_requeue(&region->tick.work, 0);
	mutex_unlock(&region->lock);
}

void vmp_suspend_release(struct vmp_region *region)
{
	if (region->suspension.suspended)
		vmp_count_add(VMP_SUSPENDED_REGIONS, -1);
}

static void swap_out_region(struct vmp_region *region)
{
	struct vmp_budget budget = vmp_budget_for(&region->account, VMP_NEED_GROWTH);
	long left = vmp_account_resident(&region->account);

	while (left > 0 && region->suspension.suspended &&
	       !vmp_budget_is_spent(&budget, &region->account)) {
		unsigned long freed = vmp_reclaim_to_pool(region, VMP_MAX_BATCH, 0, &budget);

		if (!freed)
			break;
		left -= freed;
		vmp_region_cond_resched(region);
	}
}

static void swap_in_working_set(struct vmp_region *region)
{
	struct vmp_cursor cursor = {};

	while (!region->suspension.suspended && vmp_working_set_restore_next(region, &cursor))
		cond_resched();
}

void vmp_suspend_tick(struct vmp_region *region)
{
	struct vmp_suspension *suspension = &region->suspension;

	lockdep_assert_held(&region->lock);

	/* System calls, and faults that were under way, bring pages in even during a suspension. */
	if (suspension->suspended &&
	    vmp_account_resident(&region->account) > vmp_frame_lists_held(&region->lists))
		swap_out_region(region);
	if (suspension->suspended || !suspension->blocked)
		return;

	swap_in_working_set(region);
	if (suspension->suspended)
		return;
	region->pff.unrated.faults = 0;
	WRITE_ONCE(region->pff.fault_rate, 0);
	vmp_vtime_mark_running(&region->vtime);
	WRITE_ONCE(suspension->blocked, false);
	wake_up_all(&suspension->wait);
}
