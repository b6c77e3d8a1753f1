// SPDX-License-Identifier: GPL-2.0
#include "base/counters.h"
#include "base/trace.h"
#include "control/slowdown.h"
#include "core/cost.h"
#include "reclaim/cold.h"

void vmp_slowdown_report(struct vmp_region *region, struct vmp_cpu_reading reading)
{
	struct vmp_paging_cost cost = region->cost.unreported;
	struct vmp_service *service = region->service;
	s64 now_ms = vmp_wall_ms();

	lockdep_assert_held(&region->lock);
	region->cost.unreported = (struct vmp_paging_cost){};
	cost.run = reading.ns;
	vmp_cost_average_update(&region->cost.average, &cost, now_ms);

	cost.run = reading.own_ns;
	spin_lock(&service->cost_lock);
	service->cpu_ns += cost.run;
	vmp_cost_average_update(&service->average_cost, &cost, now_ms);
	if (service->slowdown.budget_ppm)
		vmp_slowdown_charge(&service->slowdown, &cost,
				    (u64)region->set.tau * NSEC_PER_MSEC);
	spin_unlock(&service->cost_lock);
}

void vmp_slowdown_release(struct vmp_region *region, const struct vmp_age_histogram *ages)
{
	struct vmp_service *service = region->service;
	struct vmp_task_timer timer;
	struct vmp_release release;
	struct vmp_cold_pass pass;
	s64 credit_ns, reserved_ns;

	spin_lock(&service->cost_lock);
	release = vmp_slowdown_plan(&service->slowdown, ages);
	credit_ns = service->slowdown.credit;
	/* The service's other regions must not spend the same credit meanwhile. */
	reserved_ns = release.pages * service->slowdown.eviction_price;
	service->slowdown.credit -= reserved_ns;
	spin_unlock(&service->cost_lock);
	if (!release.pages)
		return;

	region->working_set.released_at_sample = true;
	timer = vmp_task_timer_start();
	pass = (struct vmp_cold_pass){ .coldness.age_ms = release.age, .left = release.pages };
	vmp_reclaim_cold(region, &pass);
	vmp_cost_add_background(region, &timer);
	vmp_count_add(VMP_COLD_EVICTIONS, pass.freed);
	trace_vmpolicy_release(region->id, pass.freed, release.age, credit_ns);

	spin_lock(&service->cost_lock);
	service->slowdown.credit += reserved_ns;
	spin_unlock(&service->cost_lock);
	vmp_slowdown_report(region, (struct vmp_cpu_reading){});
}

bool vmp_slowdown_is_spent(struct vmp_region *region)
{
	struct vmp_service *service = region->service;
	bool spent;

	spin_lock(&service->cost_lock);
	spent = service->slowdown.budget_ppm && vmp_slowdown_is_exceeded(&service->slowdown);
	spin_unlock(&service->cost_lock);
	return spent;
}
