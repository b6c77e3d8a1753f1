// SPDX-License-Identifier: GPL-2.0
#include "api/inspect.h"
#include "api/service.h"
#include "core/region_list.h"

/* These figures are kept for the service itself, since a sum would count shared pages twice. */
static struct vmpolicy_stats own_figures_of(const struct vmp_service *service)
{
	unsigned long touched = vmp_gauge_read(&service->pages);
	unsigned long resident = vmp_gauge_read(&service->frames);
	u64 origin = vmp_service_first_region(service)->origin;

	return (struct vmpolicy_stats){
		.region = origin,
		.origin = origin,
		.state = VMPOLICY_SUSPENDED,
		.touched = touched,
		.resident = resident,
		.wss = vmp_gauge_read(&service->wss),
		.stored = touched - min(resident, touched),
		.store_bytes = vmp_store_bytes(&service->store),
		.peak_touched = atomic_long_read(&service->pages.peak),
		.peak_resident = atomic_long_read(&service->frames.peak),
		.peak_wss = atomic_long_read(&service->wss.peak),
		.peak_bytes = atomic_long_read(&service->peak_bytes),
		.overflow_pages = atomic_long_read(&service->store.overflow_pages),
		.service_overflowed = atomic_long_read(&service->pages_overflowed),
	};
}

static void add_region(struct vmpolicy_stats *total, struct vmp_region *region,
		       const struct vmpolicy_stats *stats)
{
	total->state = min(total->state, stats->state);
	total->quota += stats->touched ? stats->quota : 0;
	total->pinned += stats->pinned;
	total->fault_rate = max(total->fault_rate, stats->fault_rate);
	mutex_lock(&region->lock);
	vmp_inspect_events(&region->events, total);
	mutex_unlock(&region->lock);
}

/* A process can count in the virtual time of two regions, so the service keeps its own sum. */
static void add_times(struct vmpolicy_stats *total, struct vmp_service *service, bool asleep)
{
	spin_lock(&service->cost_lock);
	total->virtual_time_ms = service->cpu_ns / NSEC_PER_MSEC;
	total->slowdown_ppm = asleep ? 0 : vmp_cost_average_ppm(&service->average_cost);
	spin_unlock(&service->cost_lock);
}

void vmp_inspect_service(struct vmp_service *service, struct vmpolicy_service *figures, char *comm)
{
	bool named = false, asleep = true;
	struct vmp_region *region;

	lockdep_assert_held(&vmp_regions_lock);
	vmp_service_update_peaks(service);
	*figures = (struct vmpolicy_service){
		.total = own_figures_of(service),
		.used_bytes = vmp_service_bytes(service),
		.ram_bytes = service->ram,
		.max_slowdown_ppm = vmp_service_slowdown_budget(service),
	};
	vmp_inspect_events(&service->ended, &figures->total);

	list_for_each_entry(region, &service->regions, sibling) {
		struct vmpolicy_stats stats;
		bool lives = vmp_inspect_region(region, &stats, named ? NULL : comm);

		if (!named)
			figures->total.pid = stats.pid;
		named |= lives;
		add_region(&figures->total, region, &stats);
		asleep &= vmp_vtime_is_asleep(&region->vtime);
		figures->regions++;
	}
	add_times(&figures->total, service, asleep);
}

int vmp_inspect_service_of(struct vmp_region *region, struct vmpolicy_service *figures)
{
	char comm[TASK_COMM_LEN];

	if (memchr_inv(figures->total.reserved, 0, sizeof(figures->total.reserved)) ||
	    memchr_inv(figures->reserved, 0, sizeof(figures->reserved)))
		return -EINVAL;
	if (mutex_lock_killable(&vmp_regions_lock))
		return -EINTR;
	vmp_inspect_service(region->service, figures, comm);
	mutex_unlock(&vmp_regions_lock);
	return 0;
}
