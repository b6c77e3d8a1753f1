/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Counts what paging costs a region. Each tick passes the counts on to the service;
 * see control/slowdown.c. All of these functions are called with region->lock held.
 */
#ifndef VMP_CORE_COST_H
#define VMP_CORE_COST_H

#include "core/region.h"

/* The trap, and the kernel's part of a fault, cannot be timed from here. They take about this. */
#define VMP_TRAP_NS		1000
/* While a test has stopped time, nothing is timed, and each refault or eviction costs this. */
#define VMP_STEPPED_PAGE_NS	10000

/* @part is a time in region->cost.unreported. */
static inline void vmp_cost_add(struct vmp_region *region, u64 *part, u64 ns)
{
	lockdep_assert_held(&region->lock);
	*part += ns;
	region->events.paging_ns += ns;
}

static inline void vmp_cost_add_fault(struct vmp_region *region, struct vmp_task_timer *timer)
{
	u64 ns = vmp_task_timer_lap(timer);

	vmp_cost_add(region, &region->cost.unreported.faults, ns ? ns + VMP_TRAP_NS : 0);
}

static inline void vmp_cost_add_background(struct vmp_region *region, struct vmp_task_timer *timer)
{
	vmp_cost_add(region, &region->cost.unreported.background, vmp_task_timer_lap(timer));
}

/* Returns what the sample has cost. */
static inline u64 vmp_cost_add_sample(struct vmp_region *region, struct vmp_task_timer *timer)
{
	u64 ns = vmp_task_timer_lap(timer);

	vmp_cost_add(region, &region->cost.unreported.sampling, ns);
	return ns;
}

static inline void vmp_cost_note_eviction(struct vmp_region *region)
{
	region->cost.unreported.evictions++;
	if (vmp_time_is_stopped())
		vmp_cost_add(region, &region->cost.unreported.background, VMP_STEPPED_PAGE_NS);
}

/* Returns for how long the last sample has shown a page to be unused. */
static inline u32 vmp_age_at_last_sample(const struct vmp_region *region, u32 last_use)
{
	return max_t(s32, region->working_set.sampled_at - last_use, 0);
}

/* Notes that a page has been used, whose last use before was at @last_use. */
static inline void vmp_cost_note_reuse(struct vmp_region *region, u32 last_use)
{
	u32 age = vmp_age_at_last_sample(region, last_use);
	struct vmp_service *service = region->service;

	if (!age || !vmp_service_slowdown_budget(service))
		return;
	spin_lock(&service->cost_lock);
	vmp_age_histogram_add(&service->slowdown.reuses, age);
	spin_unlock(&service->cost_lock);
}

static inline void vmp_cost_note_refault(struct vmp_region *region)
{
	region->cost.unreported.refaults++;
	if (vmp_time_is_stopped())
		vmp_cost_add(region, &region->cost.unreported.faults, VMP_STEPPED_PAGE_NS);
}

#endif /* VMP_CORE_COST_H */
