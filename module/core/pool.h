/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The frame pool is a count, not a list: a frame that no region holds is the
 * kernel's again.
 */
#ifndef VMP_POOL_H
#define VMP_POOL_H

#include <linux/atomic.h>
#include <linux/minmax.h>

struct vmp_pool {
	long size;		/* runs ahead of pool_size while that shrinks */
	atomic_long_t used;
	atomic_long_t held;	/* pinned or locked */
};

extern struct vmp_pool vmp_pool;

static inline unsigned long vmp_pool_size(void)
{
	return READ_ONCE(vmp_pool.size);
}

static inline void vmp_pool_set_size(unsigned long frames)
{
	WRITE_ONCE(vmp_pool.size, frames);
	/* Pairs with the cmpxchg below: a resize sees the charge, or the charge sees it. */
	smp_mb();
}

static inline unsigned long vmp_pool_used(void)
{
	return atomic_long_read(&vmp_pool.used);
}

static inline unsigned long vmp_pool_held(void)
{
	return atomic_long_read(&vmp_pool.held);
}

static inline unsigned long vmp_pool_free(void)
{
	return max_t(long, vmp_pool_size() - vmp_pool_used(), 0);
}

static inline void vmp_pool_uncharge(void)
{
	atomic_long_dec(&vmp_pool.used);
}

static inline bool vmp_pool_charge(void)
{
	long used = vmp_pool_used();

	do {
		if (used >= vmp_pool_size())
			return false;
	} while (!atomic_long_try_cmpxchg(&vmp_pool.used, &used, used + 1));

	if (unlikely(used >= vmp_pool_size())) {
		vmp_pool_uncharge();
		return false;
	}
	return true;
}

#endif /* VMP_POOL_H */
