/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A region's account: how much memory the region may have, and how much it has.
 * Other files use the quota and the usage only through the functions here.
 */
#ifndef VMP_CORE_ACCOUNT_H
#define VMP_CORE_ACCOUNT_H

#include <linux/mutex.h>

#include "base/params.h"
#include "core/pool.h"
#include "core/service.h"

/**
 * enum vmp_usage_kind - what a region is charged for
 * @VMP_USAGE_RESIDENT: the frames that it holds, in any state
 * @VMP_USAGE_TOUCHED: its pages that are resident or stored
 * @VMP_USAGE_STORE_BYTES: the bytes of its stored copies and its page map. A copy
 *	that a fork has shared counts in full for each owner.
 * @VMP_USAGE_OVERFLOW: its copies in overflow, which are counted likewise
 * @VMP_USAGE_KINDS: the number of kinds
 */
enum vmp_usage_kind {
	VMP_USAGE_RESIDENT,
	VMP_USAGE_TOUCHED,
	VMP_USAGE_STORE_BYTES,
	VMP_USAGE_OVERFLOW,
	VMP_USAGE_KINDS
};

/**
 * struct vmp_limits - the user's bounds on a region, which a fork inherits
 * @limit: the most frames, or 0 for no limit
 * @minimum: the frames that are guaranteed, if that is more than min_frames
 * @store_cap: the %VMP_USAGE_STORE_BYTES at which growth stops, or 0 for no cap
 * @overflows: the region goes on in ordinary memory where another would be refused
 */
struct vmp_limits {
	unsigned long limit;
	unsigned long minimum;
	unsigned long store_cap;
	bool overflows;
};

/**
 * struct vmp_account - one region's limits, quota and usage
 * @lock: points to region->lock, for lockdep
 * @service: the region's service, whose sums follow this account
 * @limits: change under both vmp_regions_lock and region->lock, and are read
 *	without either
 * @quota: the frames that the region may fill before it evicts its own pages.
 *	It is read without a lock, and exchanged atomically: the balancer sets
 *	it under vmp_regions_lock, and a fault raises it under region->lock.
 * @usage: changes under region->lock, and is read without it
 * @peak_resident: the most frames so far, under region->lock
 * @peak_touched: the most touched pages so far, under region->lock; also read without it
 * @peak_bytes: the most bytes in frames, store and overflow together, under region->lock
 */
struct vmp_account {
	struct mutex *lock;
	struct vmp_service *service;
	struct vmp_limits limits;
	unsigned long quota;
	unsigned long usage[VMP_USAGE_KINDS];
	unsigned long peak_resident;
	unsigned long peak_touched;
	unsigned long peak_bytes;
};

/* A charge cannot fail: whoever finds the frame, or the room in the store, keeps the limits. */
static inline void vmp_account_charge(struct vmp_account *account, enum vmp_usage_kind kind,
				      long amount)
{
	lockdep_assert_held(account->lock);
	WRITE_ONCE(account->usage[kind], account->usage[kind] + amount);
	if (kind == VMP_USAGE_TOUCHED)
		vmp_gauge_add(&account->service->pages, amount);
}

static inline void vmp_account_uncharge(struct vmp_account *account, enum vmp_usage_kind kind,
					long amount)
{
	vmp_account_charge(account, kind, -amount);
}

static inline void vmp_account_charge_copy(struct vmp_account *account, const struct vmp_copy *copy)
{
	vmp_account_charge(account, VMP_USAGE_STORE_BYTES, copy->length);
	vmp_account_charge(account, VMP_USAGE_OVERFLOW, copy->overflowed);
}

static inline void vmp_account_uncharge_copy(struct vmp_account *account,
					     const struct vmp_copy *copy)
{
	vmp_account_uncharge(account, VMP_USAGE_STORE_BYTES, copy->length);
	vmp_account_uncharge(account, VMP_USAGE_OVERFLOW, copy->overflowed);
}

static inline unsigned long vmp_account_resident(const struct vmp_account *account)
{
	return READ_ONCE(account->usage[VMP_USAGE_RESIDENT]);
}

static inline unsigned long vmp_account_touched(const struct vmp_account *account)
{
	return READ_ONCE(account->usage[VMP_USAGE_TOUCHED]);
}

static inline unsigned long vmp_account_store_bytes(const struct vmp_account *account)
{
	return READ_ONCE(account->usage[VMP_USAGE_STORE_BYTES]);
}

static inline unsigned long vmp_account_overflow_pages(const struct vmp_account *account)
{
	return READ_ONCE(account->usage[VMP_USAGE_OVERFLOW]);
}

/* Returns what the region takes outside its frames, if none of its overflow is in swap. */
static inline unsigned long vmp_account_copy_bytes(const struct vmp_account *account)
{
	return vmp_account_store_bytes(account) +
	       (vmp_account_overflow_pages(account) << PAGE_SHIFT);
}

static inline bool vmp_account_overflows(const struct vmp_account *account)
{
	return READ_ONCE(account->limits.overflows);
}

/* Called with region->lock held, each time that a page comes in. */
static inline void vmp_account_update_peaks(struct vmp_account *account)
{
	unsigned long resident = vmp_account_resident(account);
	unsigned long bytes = (resident << PAGE_SHIFT) + vmp_account_copy_bytes(account);

	account->peak_resident = max(account->peak_resident, resident);
	WRITE_ONCE(account->peak_touched, max(account->peak_touched, vmp_account_touched(account)));
	account->peak_bytes = max(account->peak_bytes, bytes);
	vmp_service_update_peaks(account->service);
}

/* Returns ULONG_MAX if there is no limit. */
static inline unsigned long vmp_account_limit(const struct vmp_account *account)
{
	return READ_ONCE(account->limits.limit) ?: ULONG_MAX;
}

static inline unsigned long vmp_account_minimum(const struct vmp_account *account)
{
	return max_t(unsigned long, READ_ONCE(account->limits.minimum), vmp_param(min_frames));
}

/* Returns how many frames the region needs beside those that cannot be evicted. */
static inline unsigned long vmp_account_kept_for_paging(const struct vmp_account *account)
{
	return min_t(unsigned long, vmp_account_limit(account) / 2, vmp_param(min_frames));
}

static inline unsigned long vmp_account_quota(const struct vmp_account *account)
{
	return READ_ONCE(account->quota);
}

/* Returns the old quota. vmp_region_set_quota() also traces the change. */
static inline unsigned long vmp_account_exchange_quota(struct vmp_account *account,
						       unsigned long quota)
{
	return xchg(&account->quota, quota);
}

static inline bool vmp_account_is_under_quota(const struct vmp_account *account)
{
	return vmp_account_resident(account) < vmp_account_quota(account);
}

static inline bool vmp_account_is_over_quota(const struct vmp_account *account)
{
	return vmp_account_resident(account) > vmp_account_quota(account);
}

/* Returns the frames that are free both in the pool and in the service's budget. */
static inline unsigned long vmp_account_free_frames(const struct vmp_account *account)
{
	return clamp_t(long, vmp_service_spare_pages(account->service), 0, vmp_pool_free());
}

/* Returns the frames that the region can really have, since a quota may exceed the pool. */
static inline unsigned long vmp_account_capacity(const struct vmp_account *account)
{
	return min(vmp_account_quota(account), vmp_pool_size());
}

#endif /* VMP_CORE_ACCOUNT_H */
