/* SPDX-License-Identifier: GPL-2.0 */
/* A service is a region that was opened, together with all the regions forked from it. */
#ifndef VMP_CORE_SERVICE_H
#define VMP_CORE_SERVICE_H

#include <linux/refcount.h>
#include <linux/slab.h>

/**
 * struct vmp_service - what a service's regions have in common
 * @regions: the references, of which each region has one
 * @pages_overflowed: the pages that have gone to overflow, also from regions that have ended
 * @cow_lock: guards @orphans, and each &struct vmp_cow of the service
 * @orphans: the folios of the orphans by their lru, the oldest first; see core/cow.h
 * @orphan_count: how many orphans there are. It is also read without the lock.
 */
struct vmp_service {
	refcount_t regions;
	atomic_long_t pages_overflowed;
	spinlock_t cow_lock;
	struct list_head orphans;
	unsigned long orphan_count;
};

/* Returns a service with one reference, or NULL. */
static inline struct vmp_service *vmp_service_alloc(void)
{
	struct vmp_service *service = kzalloc(sizeof(*service), GFP_KERNEL_ACCOUNT);

	if (!service)
		return NULL;
	refcount_set(&service->regions, 1);
	spin_lock_init(&service->cow_lock);
	INIT_LIST_HEAD(&service->orphans);
	return service;
}

static inline struct vmp_service *vmp_service_get(struct vmp_service *service)
{
	refcount_inc(&service->regions);
	return service;
}

static inline void vmp_service_put(struct vmp_service *service)
{
	if (service && refcount_dec_and_test(&service->regions))
		kfree(service);
}

#endif /* VMP_CORE_SERVICE_H */
