/* SPDX-License-Identifier: GPL-2.0 */
/* A service is a region that was opened, together with all the regions forked from it. */
#ifndef VMP_CORE_SERVICE_H
#define VMP_CORE_SERVICE_H

#include <linux/refcount.h>
#include <linux/uidgid.h>

#include "core/pool.h"
#include "policy/slowdown.h"
#include "store/store.h"
#include "uapi/vmpolicy.h"

/**
 * struct vmp_events - what has happened in a region, or in the regions of a service that have ended
 * @faults: the faults of each &enum vmpolicy_fault_kind
 * @evictions: the pages that have lost their frames
 * @pages_compressed: the pages written to the store, except the same-filled ones
 * @pages_restored: the pages read from the store
 * @readahead_pages: those of them that were read ahead
 * @readahead_used: those of these that were then touched
 * @readahead_unused: those of these that were given up untouched
 * @suspensions: the times that the region was suspended
 * @paging_ns: the CPU time that paging has cost; see core/cost.h
 */
struct vmp_events {
	u64 faults[VMPOLICY_FAULT_MAJOR + 1];
	u64 evictions;
	u64 pages_compressed;
	u64 pages_restored;
	u64 readahead_pages;
	u64 readahead_used;
	u64 readahead_unused;
	u64 suspensions;
	u64 paging_ns;
};

/**
 * struct vmp_gauge - a sum over a service's regions, which needs no lock
 * @now: the sum
 * @peak: the highest that vmp_gauge_update_peak() has seen
 */
struct vmp_gauge {
	atomic_long_t now;
	atomic_long_t peak;
};

/**
 * enum vmp_tracing - whether a service's references are traced
 * @VMP_TRACING_POSSIBLE: It has had no fault, so a trace would miss no mapped page.
 * @VMP_TRACING_ON: The tracer has a reader, and has lost nothing.
 * @VMP_TRACING_OFF: They are not, and never will be.
 */
enum vmp_tracing { VMP_TRACING_POSSIBLE, VMP_TRACING_ON, VMP_TRACING_OFF };

/**
 * struct vmp_service - what a service's regions have in common
 * @users: the references, of which each region has one
 * @owner: the user who opened it. It is constant.
 * @node: the place in vmp_services, while it has regions; under vmp_regions_lock
 * @regions: its regions that are in vmp_regions, by rising id; under vmp_regions_lock
 * @ended: the events of its other regions, under vmp_regions_lock
 * @ram: the most that vmp_service_bytes() may be, or 0. It changes under
 *	vmp_regions_lock, and is read without it.
 * @frames: its regions' frames, and its orphans
 * @pages: its touched pages. One that a fork has shared counts once.
 * @wss: the sum of its regions' working sets
 * @peak_bytes: the highest vmp_service_footprint() so far
 * @pages_overflowed: the pages that have gone to overflow
 * @make_room_at_ms: the wall time from which reclaim/writeout.c may drop its copies again
 * @cost_lock: guards the next three fields. The budget in @slowdown is also read without it.
 * @cpu_ns: the CPU time of its processes, each counted once
 * @average_cost: its recent slowdown
 * @slowdown: the controller that keeps it within its budget of slowdown, if it has one
 * @cow_lock: guards @orphans, and each &struct vmp_cow of the service
 * @orphans: the folios of the orphans by their lru, the oldest first; see core/cow.h
 * @orphan_count: how many orphans there are. It is also read without the lock.
 * @tracer: NULL, or the buffer of fault/tracer.c, which is set once and freed with the service
 * @tracing: an &enum vmp_tracing, which needs no lock
 * @rcu: delays freeing, since walkers of vmp_regions look at the regions' services
 * @store: its part of the store
 */
struct vmp_service {
	refcount_t users;
	kuid_t owner;
	struct list_head node;
	struct list_head regions;
	struct vmp_events ended;
	unsigned long ram;

	struct vmp_gauge frames, pages, wss;
	atomic_long_t peak_bytes;
	atomic_long_t pages_overflowed;
	atomic64_t make_room_at_ms;

	spinlock_t cost_lock;
	u64 cpu_ns;
	struct vmp_cost_average average_cost;
	struct vmp_slowdown slowdown;

	spinlock_t cow_lock;
	struct list_head orphans;
	unsigned long orphan_count;

	struct vmp_tracer *tracer;
	int tracing;

	struct rcu_head rcu;
	struct vmp_store store;
};

/**
 * vmp_service_alloc() - make a service for the calling user
 *
 * Return: a service with one reference, or NULL.
 */
struct vmp_service *vmp_service_alloc(void);

static inline struct vmp_service *vmp_service_get(struct vmp_service *service)
{
	refcount_inc(&service->users);
	return service;
}

/**
 * vmp_service_put() - drop a reference, and free the service if it was the last
 * @service: the service, or NULL
 */
void vmp_service_put(struct vmp_service *service);

/**
 * vmp_service_set_ram() - change a service's budget, without evicting anything
 * @service: the service
 * @bytes: the budget, or 0 for none
 *
 * Context: Called with vmp_regions_lock held.
 */
void vmp_service_set_ram(struct vmp_service *service, unsigned long bytes);

/**
 * vmp_service_set_slowdown() - change a service's budget of slowdown, and forget its debts
 * @service: the service
 * @ppm: the budget, or 0 for none
 */
void vmp_service_set_slowdown(struct vmp_service *service, u32 ppm);

static inline u32 vmp_service_slowdown_budget(const struct vmp_service *service)
{
	return READ_ONCE(service->slowdown.budget_ppm);
}

/* Returns true if the service has a budget of RAM or of slowdown. */
static inline bool vmp_service_has_budget(const struct vmp_service *service)
{
	return READ_ONCE(service->ram) || vmp_service_slowdown_budget(service);
}

static inline bool vmp_service_is_traced(const struct vmp_service *service)
{
	/* Pairs with the exchange in vmp_tracer_open(), which publishes service->tracer. */
	return unlikely(smp_load_acquire(&service->tracing) == VMP_TRACING_ON);
}

/* Does the same for a fault, after which it is too late to begin a trace. */
static inline bool vmp_service_traces_fault(struct vmp_service *service)
{
	if (unlikely(READ_ONCE(service->tracing) == VMP_TRACING_POSSIBLE))
		cmpxchg(&service->tracing, VMP_TRACING_POSSIBLE, VMP_TRACING_OFF);
	return vmp_service_is_traced(service);
}

/*
 * Returns true if the service's quotas grow at any fault rate, and do not shrink for a low
 * one. A user who has named a budget would not expect paging while there is room in it.
 */
static inline bool vmp_service_ignores_pff(const struct vmp_service *service)
{
	return vmp_service_has_budget(service) || vmp_service_is_traced(service);
}

/**
 * vmp_service_update_peaks() - note the present sums, each time that a page comes in
 * @service: the service
 */
void vmp_service_update_peaks(struct vmp_service *service);

/**
 * vmp_events_add() - add one set of counts to another
 * @sum: the counts to add to
 * @events: the counts to add
 */
void vmp_events_add(struct vmp_events *sum, const struct vmp_events *events);

static inline long vmp_gauge_read(const struct vmp_gauge *gauge)
{
	return max(atomic_long_read(&gauge->now), 0L);
}

static inline void vmp_gauge_add(struct vmp_gauge *gauge, long amount)
{
	atomic_long_add(amount, &gauge->now);
}

static inline void vmp_raise_peak(atomic_long_t *peak, long value)
{
	long old = atomic_long_read(peak);

	while (value > old && !atomic_long_try_cmpxchg(peak, &old, value))
		;
}

static inline void vmp_gauge_update_peak(struct vmp_gauge *gauge)
{
	vmp_raise_peak(&gauge->peak, vmp_gauge_read(gauge));
}

/* Takes a place in the pool for a frame. An orphan inherits the place of its frame. */
static inline bool vmp_service_charge_frame(struct vmp_service *service, bool insists)
{
	if (!vmp_pool_charge(insists))
		return false;
	vmp_gauge_add(&service->frames, 1);
	return true;
}

static inline void vmp_service_uncharge_frame(struct vmp_service *service)
{
	vmp_gauge_add(&service->frames, -1);
	vmp_pool_uncharge();
}

/* Returns the RAM of the service's frames, store and metadata. */
static inline long vmp_service_bytes(const struct vmp_service *service)
{
	return (vmp_gauge_read(&service->frames) << PAGE_SHIFT) + vmp_store_bytes(&service->store);
}

/* Adds its overflow to that, as if none of it were in swap. */
static inline long vmp_service_footprint(const struct vmp_service *service)
{
	return vmp_service_bytes(service) +
	       (atomic_long_read(&service->store.overflow_pages) << PAGE_SHIFT);
}

/* Returns the pages that are left of the service's budget. Past it, the number is negative. */
static inline long vmp_service_spare_pages(const struct vmp_service *service)
{
	long ram = READ_ONCE(service->ram);

	return ram ? (ram - vmp_service_bytes(service)) >> PAGE_SHIFT : LONG_MAX;
}

static inline bool vmp_service_is_past_ram(const struct vmp_service *service)
{
	return vmp_service_spare_pages(service) < 0;
}

/* Returns true if the service takes less RAM than its pages would as ordinary memory. */
static inline bool vmp_service_saves_ram(const struct vmp_service *service)
{
	return vmp_service_footprint(service) < vmp_gauge_read(&service->pages) << PAGE_SHIFT;
}

#endif /* VMP_CORE_SERVICE_H */
