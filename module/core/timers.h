/* SPDX-License-Identifier: GPL-2.0 */
/*
 * When the regions' ticks and the balancer run next. They run every tick_ms
 * while a region has CPU time, and slow down while it is asleep. What they do
 * is in control/; the timers are here because a fault has to wake them.
 */
#ifndef VMP_CORE_TIMERS_H
#define VMP_CORE_TIMERS_H

#include "core/region.h"

/**
 * vmp_timers_wake() - bring a region's tick and the balancer back to their usual periods
 * @region: a region that is bringing a page in
 *
 * Context: Called with region->lock held.
 */
void vmp_timers_wake(struct vmp_region *region);

/**
 * vmp_tick_timer_rearm() - queue a region's next tick, at the end of this one
 * @region: the region
 *
 * Context: Called with region->lock held.
 */
void vmp_tick_timer_rearm(struct vmp_region *region);

/**
 * vmp_balance_timer_init() - set the balancer's timer up, without starting it
 * @function: what the timer runs
 */
void vmp_balance_timer_init(work_func_t function);

/**
 * vmp_balance_timer_rearm() - queue the balancer's next round, if there are any regions
 *
 * Context: Called with vmp_regions_lock held.
 */
void vmp_balance_timer_rearm(void);

/**
 * vmp_balance_timer_cancel() - cancel the balancer's next round, and wait for a running one
 *
 * Context: Called without vmp_regions_lock.
 */
void vmp_balance_timer_cancel(void);

#endif /* VMP_CORE_TIMERS_H */
