// SPDX-License-Identifier: GPL-2.0
/*
 * A region may grow only while the store's usage stays within
 *
 *	store_size - (the region's own bytes in the store) / 8
 *
 * So a region that is alone stops at 8/9 of the store, and a new region always
 * finds room. Switches share their packet buffers by such dynamic thresholds.
 *
 * For rewriting a stored page, and for the page map, the divisor is 16, so that
 * a program which has stopped growing can go on working.
 *
 * Reading a page back is never refused. At worst it pushes every dirty frame
 * into the store once, after which the frames are clean and free to evict. So a
 * read may overdraw the store by the size of the pool. Other regions may have
 * used that up, and then the read sends pages to overflow instead. Only a region
 * that has taken the store and the overdraft by itself is refused, which it can
 * do by writing to the pages that it reads.
 *
 * A region that overflows is never refused, and so needs none of these margins.
 */
#include "core/budget.h"
#include "core/pagemap.h"

static long ceiling_leaving(const struct vmp_account *account, int divisor)
{
	return vmp_param(store_size) - vmp_account_store_bytes(account) / divisor;
}

static long overdraft_ceiling(void)
{
	return vmp_param(store_size) + vmp_param(pool_size);
}

static bool is_past_cap(const struct vmp_account *account, unsigned long slack)
{
	unsigned long cap = READ_ONCE(account->limits.store_cap);

	return cap && vmp_account_store_bytes(account) >= cap + slack;
}

bool vmp_budget_is_capped(const struct vmp_account *account)
{
	return is_past_cap(account, 0) ||
	       vmp_store_is_past_limit(&account->service->store, PAGE_SIZE);
}

static bool is_far_past_cap(const struct vmp_account *account)
{
	return is_past_cap(account, vmp_account_resident(account) << PAGE_SHIFT);
}

struct vmp_budget vmp_budget_for(const struct vmp_account *account, enum vmp_need need)
{
	switch (vmp_account_overflows(account) ? VMP_NEED_GROWTH : need) {
	case VMP_NEED_READ:
		return (struct vmp_budget){ .ceiling = overdraft_ceiling() };
	case VMP_NEED_WRITE:
		return (struct vmp_budget){ .ceiling = ceiling_leaving(account, 16),
					    .full = is_far_past_cap(account) };
	default:
		return (struct vmp_budget){ .ceiling = ceiling_leaving(account, 8),
					    .full = is_past_cap(account, 0) };
	}
}

struct vmp_budget vmp_budget_for_fault(const struct vmp_account *account, enum vmp_need need)
{
	struct vmp_budget budget = vmp_budget_for(account, need);

	budget.insists = vmp_account_overflows(account) ||
			 (need == VMP_NEED_READ &&
			  vmp_account_copy_bytes(account) < overdraft_ceiling());
	return budget;
}

struct vmp_budget vmp_budget_for_target(const struct vmp_account *requester,
					const struct vmp_account *target, enum vmp_need need)
{
	/* A region that could be refused must not fill the store with others' pages instead. */
	if (!vmp_account_overflows(requester) && !vmp_account_overflows(target))
		return vmp_budget_for(requester, need);
	return vmp_budget_for(target, VMP_NEED_GROWTH);
}

struct vmp_budget vmp_budget_for_last_resort(const struct vmp_account *target)
{
	struct vmp_budget budget = vmp_budget_for(target, VMP_NEED_READ);

	budget.insists = true;
	/* The frame was the target's memory all along, and its cgroup must not starve another. */
	budget.forces_charge = true;
	return budget;
}

long vmp_budget_for_metadata(const struct vmp_account *account)
{
	/* The slack lets a region at its cap make slots for all the frames that it may have. */
	unsigned long slack = vmp_account_resident(account) * 2 * sizeof(struct vmp_slot);

	if (is_past_cap(account, slack) ||
	    vmp_store_is_past_limit(&account->service->store, -slack))
		return 0;
	return ceiling_leaving(account, 16);
}
