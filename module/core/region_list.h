/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The list of all regions, and the two ways to keep a region that was found in it.
 *
 * A reference keeps the region alive, so whoever drops the last one has to tear
 * it down. Reclaim cannot do that, since it runs within faults, allocations and
 * work items. It borrows the region instead, which makes a teardown wait.
 */
#ifndef VMP_CORE_REGION_LIST_H
#define VMP_CORE_REGION_LIST_H

#include <linux/rculist.h>

#include "core/region.h"

/* This lock guards changes to the list and the count, and serializes the balancer's rounds. */
extern struct mutex vmp_regions_lock;
/* The regions are in order of rising id. The list is walked under the lock, or under RCU. */
extern struct list_head vmp_regions;
extern unsigned int vmp_region_count;
/* The services are in order of rising origin. This list is walked only under the lock. */
extern struct list_head vmp_services;

/**
 * vmp_regions_have_room() - tell whether the caller may make another region
 * @new: the region, which has its owner and what it inherits
 *
 * Without CAP_SYS_RESOURCE, one user may have a quarter of max_regions.
 *
 * Context: Called with vmp_regions_lock held.
 * Return: true if there is room.
 */
bool vmp_regions_have_room(const struct vmp_region *new);

/**
 * vmp_region_minimum_fits() - tell whether a region can be guaranteed a minimum
 * @region: the region, which need not be in the list yet
 * @minimum: its new minimum, in frames
 *
 * Context: Called with vmp_regions_lock held.
 * Return: true if the minimums of all regions would stay within half of the pool.
 */
bool vmp_region_minimum_fits(const struct vmp_region *region, unsigned long minimum);

/**
 * vmp_regions_add() - give a region its id, and put it in the list
 * @region: the region, which is otherwise complete
 *
 * Context: Called with vmp_regions_lock held.
 */
void vmp_regions_add(struct vmp_region *region);

/**
 * vmp_regions_remove() - wait for a region's borrowers, and take it out of the list
 * @region: the region, which has no references left
 *
 * Context: Takes vmp_regions_lock.
 */
void vmp_regions_remove(struct vmp_region *region);

/**
 * vmp_region_get_from() - find a region by its id, or the next one
 * @id: the least id that will do
 * @origin: the service that it must belong to, or 0 for any
 *
 * Return: the region, with a reference; or NULL.
 */
struct vmp_region *vmp_region_get_from(u64 id, u64 origin);

/* Called with vmp_regions_lock held, on a service in vmp_services. */
static inline struct vmp_region *vmp_service_first_region(const struct vmp_service *service)
{
	return list_first_entry(&service->regions, struct vmp_region, sibling);
}

/* Called under RCU. Returns false if the region is being torn down. */
static inline bool vmp_region_borrow(struct vmp_region *region)
{
	if (!down_read_trylock(&region->borrowers))
		return false;
	if (refcount_read(&region->users))
		return true;
	up_read(&region->borrowers);
	return false;
}

static inline void vmp_region_give_back(struct vmp_region *region)
{
	/* The teardown can reach its kfree_rcu() before up_read() has returned. */
	rcu_read_lock();
	up_read(&region->borrowers);
	rcu_read_unlock();
}

/**
 * vmp_region_borrow_next() - walk the list, with sleeping allowed at each region
 * @region: the borrowed region to give back, or NULL to start the walk
 *
 * Return: the next region, borrowed; or NULL at the end.
 */
struct vmp_region *vmp_region_borrow_next(struct vmp_region *region);

#endif /* VMP_CORE_REGION_LIST_H */
