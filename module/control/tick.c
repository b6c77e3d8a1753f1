// SPDX-License-Identifier: GPL-2.0
#include "control/balance.h"
#include "control/sampling.h"
#include "control/suspend.h"
#include "control/tick.h"
#include "core/budget.h"
#include "core/policy_host.h"
#include "core/vtime.h"
#include "fault/pin.h"
#include "reclaim/daemon.h"
#include "reclaim/evict.h"

/* A program can wake up and run on resident pages, so even a dozing region looks. */
#define SLOW_PERIOD_MS	500

static unsigned int period_ms(void)
{
	return min_t(long, vmp_param(tick_ms), SLOW_PERIOD_MS);
}

void vmp_tick_rouse(struct vmp_region *region)
{
	lockdep_assert_held(&region->lock);
	if (!region->clock.dozing)
		return;
	region->clock.dozing = false;
	vmp_clock_mark_running(region);
	vmp_work_requeue(&region->tick, region->blocked ? 0 : period_ms());
	vmp_balance_rouse();
}

static void evict_surplus(struct vmp_region *region)
{
	struct vmp_budget budget = vmp_budget_for(region, VMP_NEED_GROWTH);
	struct vmp_set *set = &region->set;

	for (unsigned long left = set->count; left && set->policy->surplus; left--) {
		struct vmp_page *page = set->policy->surplus(set);
		struct vmp_frame *frame;

		if (!page)
			break;
		frame = vmp_frame_of(page);
		vmp_frame_set_state(frame, VMP_FRAME_ISOLATED);
		vmp_evict_unmap(region, &frame, 1);
		if (region->buffer.count && vmp_reclaim_to_pool(region, 1, 0, &budget) < 0)
			break;
		if (budget.full)
			break;
	}
}

void vmp_tick_work(struct work_struct *work)
{
	struct vmp_region *region = container_of(work, struct vmp_region, tick.delayed.work);

	mutex_lock(&region->lock);
	vmp_policy_refresh(region);
	vmp_clock_advance(region);
	region->growth_blocked = false;
	vmp_suspend_tick(region);
	vmp_unevictable_rescan(region);
	if (vmp_sample_if_due(region) && !region->rejected.count)
		evict_surplus(region);
	vmp_daemon_wake_to_trim(region);
	vmp_daemon_wake_to_clean(region);

	region->clock.dozing = vmp_clock_is_asleep(region);
	vmp_work_queue(&region->tick, region->clock.dozing ? SLOW_PERIOD_MS : period_ms());
	mutex_unlock(&region->lock);
}
