/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the control layer remembers of each region. The types are here because
 * the region embeds them, and the lower layers count into them and read them.
 * Times are in virtual milliseconds, by region->set.now, unless stated.
 */
#ifndef VMP_CORE_CONTROL_STATE_H
#define VMP_CORE_CONTROL_STATE_H

#include <linux/wait.h>

#include "base/work.h"
#include "core/reclaim_state.h"
#include "policy/fault_rate.h"
#include "policy/idle.h"
#include "policy/load_history.h"
#include "policy/quota.h"
#include "policy/slowdown.h"

/**
 * struct vmp_tick - a region's periodic work, which core/timers.c schedules
 * @work: runs vmp_tick_work()
 * @slow: the region is asleep, so the next tick is far off, or has never been
 *	queued. It is under region->lock.
 */
struct vmp_tick {
	struct vmp_work work;
	bool slow;
};

/**
 * struct vmp_working_set - a region's working set, which control/sampling.c measures
 * @size: the pages that were used within the window. Faults and discards keep
 *	it up to date between samples. It is also read without the lock.
 * @peak: the largest @size so far
 * @sampled_at: when the last sample was taken
 * @quiet_interval: the time between samples while few pages fault
 * @least_interval: the shortest time between samples that their cost allows
 * @restored_at_sample: the region's count of restored pages at the last sample
 * @released_at_sample: that sample led to evictions for a budget of slowdown
 * @watched_until_ms: until this wall time, a user is listing the pages and wants
 *	a sample at every tick. It is written without the lock.
 *
 * The fields are under region->lock.
 */
struct vmp_working_set {
	unsigned long size;
	unsigned long peak;
	u32 sampled_at;
	u32 quiet_interval;
	u32 least_interval;
	u64 restored_at_sample;
	bool released_at_sample;
	s64 watched_until_ms;
};

/**
 * struct vmp_pff_state - a region's page-fault frequency, which control/tick.c measures
 * @fault_rate: the pages brought in for each second of virtual time
 * @rated_at: when @fault_rate was last updated
 * @unrated: the pages brought in since then
 * @backoff: the record of shrinks of the quota that caused faults
 * @shrink_backoff: because of that record, the quota must not shrink yet
 * @growth_blocked: other regions have reserved every free frame, so a fault
 *	need not try to raise the quota. Each tick clears this.
 * @balanced_at: the value of @rated_at at the balancer's last round, under
 *	vmp_regions_lock
 *
 * The other fields are under region->lock. The balancer reads @fault_rate,
 * @rated_at and @shrink_backoff without it.
 */
struct vmp_pff_state {
	unsigned long fault_rate;
	u32 rated_at;
	struct vmp_fault_count unrated;
	struct vmp_backoff backoff;
	bool shrink_backoff;
	bool growth_blocked;
	u32 balanced_at;
};

/**
 * struct vmp_cost_state - what paging costs a region, under region->lock; see core/cost.h
 * @unreported: the costs that its service has not been told of yet
 * @average: its recent slowdown
 */
struct vmp_cost_state {
	struct vmp_paging_cost unreported;
	struct vmp_cost_average average;
};

/**
 * struct vmp_idle_state - a region's idle memory, under region->lock; see control/idle.c
 * @history: the grounds for the decisions
 * @evictions_at_scan: the region's count of evictions at the last scan
 * @evicting_past: while the pages that a scan has found idle are being evicted, the number
 *	of scans that they have exceeded; otherwise 0
 * @evicted_to: how far that has come
 * @waking: the region has woken, and fault/working_set.c is restoring its working set
 * @restored_to: how far that has come
 * @recompress_at_ms: the wall time from which a scan of the stored pages may begin, or go on
 * @recompressed_to: how far that has come
 */
struct vmp_idle_state {
	struct vmp_idle_history history;
	u64 evictions_at_scan;
	unsigned int evicting_past;
	struct vmp_cursor evicted_to;
	bool waking;
	struct vmp_cursor restored_to;
	s64 recompress_at_ms;
	struct vmp_cursor recompressed_to;
};

/**
 * struct vmp_suspension - whether a region may run, which control/suspend.c enforces
 * @history: load control's decision and its grounds, under vmp_regions_lock
 * @pauses: see vmp_pauses_update(). It changes under region->lock, and is read without it.
 * @requested: the user has asked, by ioctl, for the region to be suspended
 * @suspended: the balancer has suspended the region, for either reason
 * @blocked: faults from user mode must wait, because the region is suspended or
 *	its working set has not been restored yet. It changes under
 *	region->lock, and is read without it.
 * @wait: where those faults wait
 *
 * @requested and @suspended change under both vmp_regions_lock and region->lock,
 * so either lock is enough to read them.
 */
struct vmp_suspension {
	struct vmp_load_history history;
	unsigned int pauses;
	bool requested;
	bool suspended;
	bool blocked;
	wait_queue_head_t wait;
};

#endif /* VMP_CORE_CONTROL_STATE_H */
