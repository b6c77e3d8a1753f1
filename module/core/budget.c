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
 * read may overdraw the store by the size of the pool.
 */
#include "core/budget.h"
#include "core/pagemap.h"

static long ceiling_leaving(const struct vmp_account *account, int divisor)
{
	return vmp_param(store_size) - vmp_account_store_bytes(account) / divisor;
}

static bool is_past_cap(const struct vmp_account *account, unsigned long slack)
{
	unsigned long cap = READ_ONCE(account->limits.store_cap);

	return cap && vmp_account_store_bytes(account) >= cap + slack;
}

bool vmp_budget_is_capped(const struct vmp_account *account)
{
	return is_past_cap(account, 0);
}

static bool is_far_past_cap(const struct vmp_account *account)
{
	return is_past_cap(account, vmp_account_resident(account) << PAGE_SHIFT);
}

struct vmp_budget vmp_budget_for(const struct vmp_account *account, enum vmp_need need)
{
	switch (need) {
	case VMP_NEED_READ:
		return (struct vmp_budget){ vmp_param(store_size) + vmp_param(pool_size) };
	case VMP_NEED_WRITE:
		return (struct vmp_budget){ ceiling_leaving(account, 16),
					    is_far_past_cap(account) };
	default:
		return (struct vmp_budget){ ceiling_leaving(account, 8), is_past_cap(account, 0) };
	}
}

long vmp_budget_for_metadata(const struct vmp_account *account)
{
	/* The slack lets a region at its cap make slots for all the frames that it may have. */
	unsigned long slack = vmp_account_resident(account) * 2 * sizeof(struct vmp_slot);

	return is_past_cap(account, slack) ? 0 : ceiling_leaving(account, 16);
}
