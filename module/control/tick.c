// SPDX-License-Identifier: GPL-2.0
#include "control/idle.h"
#include "control/sampling.h"
#include "control/slowdown.h"
#include "control/suspend.h"
#include "control/tick.h"
#include "core/cost.h"
#include "core/policy_host.h"
#include "core/timers.h"
#include "fault/working_set.h"
#include "reclaim/reclaim.h"
#include "reclaim/unevictable.h"
#include "reclaim/watermarks.h"

static void update_fault_rate(struct vmp_region *region)
{
	const struct vmp_pff thresholds = { vmp_param(pff_low), vmp_param(pff_high) };
	struct vmp_pff_state *pff = &region->pff;
	u32 elapsed_ms = region->set.now - pff->rated_at, tau = region->set.tau;
	unsigned long rate;

	if (elapsed_ms < vmp_param(tick_ms))
		return;
	rate = vmp_fault_rate_update(&pff->unrated, pff->fault_rate, elapsed_ms, tau);
	WRITE_ONCE(pff->fault_rate, rate);
	WRITE_ONCE(pff->shrink_backoff,
		   vmp_backoff_update(&pff->backoff, &thresholds, rate, elapsed_ms, tau));
	WRITE_ONCE(pff->rated_at, region->set.now);
}

static void advance_time(struct vmp_region *region)
{
	struct vmp_cpu_reading reading;

	/* Time stands still in a suspension, so that the working set stays as it was. */
	if (region->suspension.blocked) {
		vmp_vtime_skip(&region->vtime);
		return;
	}
	reading = vmp_vtime_advance(&region->vtime, &region->set.now);
	if (reading.ns)
		update_fault_rate(region);
	else if (vmp_vtime_is_asleep(&region->vtime))
		WRITE_ONCE(region->pff.fault_rate, 0);
	WRITE_ONCE(region->suspension.pauses,
		   vmp_pauses_update(region->suspension.pauses, reading.waiting));
	vmp_slowdown_report(region, reading);
}

static void swap_in_bulk(struct vmp_region *region)
{
	struct vmp_task_timer timer;

	if (!region->suspension.blocked && !region->idle.waking)
		return;
	timer = vmp_task_timer_start();
	vmp_suspend_tick(region);
	vmp_working_set_finish_waking(region);
	vmp_cost_add_background(region, &timer);
}

static void sample_and_release(struct vmp_region *region)
{
	struct vmp_age_histogram ages = {};

	if (!vmp_service_slowdown_budget(region->service)) {
		vmp_sample(region, NULL);
	} else {
		vmp_sample(region, &ages);
		vmp_slowdown_release(region, &ages);
	}
	vmp_reclaim_surplus(region);
}

void vmp_tick_work(struct work_struct *work)
{
	struct vmp_region *region = container_of(work, struct vmp_region, tick.work.delayed.work);

	mutex_lock(&region->lock);
	vmp_policy_refresh(region);
	advance_time(region);
	region->pff.growth_blocked = false;

	swap_in_bulk(region);
	vmp_unevictable_rescan(region);
	if (vmp_sample_is_due(region))
		sample_and_release(region);
	vmp_idle_tick(region);
	vmp_daemon_wake_to_trim(region);
	vmp_daemon_wake_to_clean(region);
	vmp_daemon_wake_for_orphans(region);

	vmp_tick_timer_rearm(region);
	mutex_unlock(&region->lock);
}
