// SPDX-License-Identifier: GPL-2.0
#include <linux/cred.h>
#include <linux/mm.h>
#include <linux/slab.h>

#include "core/service.h"

/* The store leaves this share of a budget to the frames, so that the service can still run. */
#define FRAMES_SHARE	8

struct vmp_service *vmp_service_alloc(void)
{
	struct vmp_service *service = kzalloc(sizeof(*service), GFP_KERNEL_ACCOUNT);

	if (!service)
		return NULL;
	refcount_set(&service->users, 1);
	service->owner = current_euid();
	INIT_LIST_HEAD(&service->regions);
	spin_lock_init(&service->cost_lock);
	spin_lock_init(&service->cow_lock);
	INIT_LIST_HEAD(&service->orphans);
	vmp_packer_init(&service->store.packer);
	return service;
}

void vmp_service_put(struct vmp_service *service)
{
	if (!service || !refcount_dec_and_test(&service->users))
		return;
	WARN_ON(vmp_service_bytes(service) || atomic_long_read(&service->pages.now));
	kvfree(service->tracer);
	kfree_rcu(service, rcu);
}

void vmp_service_set_ram(struct vmp_service *service, unsigned long bytes)
{
	WRITE_ONCE(service->ram, bytes);
	WRITE_ONCE(service->store.limit, bytes - bytes / FRAMES_SHARE);
}

void vmp_service_set_slowdown(struct vmp_service *service, u32 ppm)
{
	spin_lock(&service->cost_lock);
	if (ppm != service->slowdown.budget_ppm) {
		memset(&service->slowdown, 0, sizeof(service->slowdown));
		WRITE_ONCE(service->slowdown.budget_ppm, ppm);
	}
	spin_unlock(&service->cost_lock);
}

void vmp_service_update_peaks(struct vmp_service *service)
{
	vmp_gauge_update_peak(&service->frames);
	vmp_gauge_update_peak(&service->pages);
	vmp_raise_peak(&service->peak_bytes, vmp_service_footprint(service));
}

void vmp_events_add(struct vmp_events *sum, const struct vmp_events *events)
{
	for (int kind = 0; kind < ARRAY_SIZE(sum->faults); kind++)
		sum->faults[kind] += events->faults[kind];
	sum->evictions += events->evictions;
	sum->pages_compressed += events->pages_compressed;
	sum->pages_restored += events->pages_restored;
	sum->readahead_pages += events->readahead_pages;
	sum->readahead_used += events->readahead_used;
	sum->readahead_unused += events->readahead_unused;
	sum->suspensions += events->suspensions;
	sum->paging_ns += events->paging_ns;
}
