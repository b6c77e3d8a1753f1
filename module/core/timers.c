// SPDX-License-Identifier: GPL-2.0
#include "core/region_list.h"
#include "core/timers.h"

/* The timers never stop, since a program can wake up and run on resident pages without a fault. */
#define SLOW_PERIOD_MS		500
#define MIN_BALANCE_PERIOD_MS	10

static struct vmp_work balancer;
static int balancer_is_slow = true;

static unsigned int tick_period_ms(void)
{
	return min_t(long, vmp_param(tick_ms), SLOW_PERIOD_MS);
}

static unsigned int balance_period_ms(void)
{
	return max_t(unsigned int, tick_period_ms(), MIN_BALANCE_PERIOD_MS);
}

void vmp_timers_wake(struct vmp_region *region)
{
	lockdep_assert_held(&region->lock);
	if (!region->tick.slow)
		return;
	region->tick.slow = false;
	vmp_vtime_mark_running(&region->vtime);
	vmp_work_requeue(&region->tick.work, region->suspension.blocked ? 0 : tick_period_ms());
	if (xchg(&balancer_is_slow, false))
		vmp_work_requeue(&balancer, balance_period_ms());
}

void vmp_tick_timer_rearm(struct vmp_region *region)
{
	lockdep_assert_held(&region->lock);
	region->tick.slow = vmp_vtime_is_asleep(&region->vtime);
	vmp_work_queue(&region->tick.work, region->tick.slow ? SLOW_PERIOD_MS : tick_period_ms());
}

void vmp_balance_timer_init(work_func_t function)
{
	VMP_INIT_WORK(&balancer, function);
}

void vmp_balance_timer_rearm(void)
{
	struct vmp_region *region;
	bool slow = true;

	lockdep_assert_held(&vmp_regions_lock);
	/* A suspended region has no CPU time either, but must be resumed on time. */
	list_for_each_entry(region, &vmp_regions, node)
		slow &= !region->suspension.suspended && vmp_vtime_is_asleep(&region->vtime);
	WRITE_ONCE(balancer_is_slow, slow);
	if (vmp_region_count)
		vmp_work_queue(&balancer, slow ? SLOW_PERIOD_MS : balance_period_ms());
}

void vmp_balance_timer_cancel(void)
{
	vmp_work_cancel_sync(&balancer);
}
