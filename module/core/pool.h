/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The frame pool. It is a count rather than a list, because a frame that no
 * region holds goes back to the kernel's page allocator. It needs no lock.
 */
#ifndef VMP_CORE_POOL_H
#define VMP_CORE_POOL_H

#include <linux/atomic.h>
#include <linux/minmax.h>

/**
 * struct vmp_pool - the frames of all regions together
 * @size: the most frames that may be in use. While pool_size is being lowered,
 *	this already has the new value.
 * @used: the frames that regions hold, and the orphans of core/cow.h
 * @held: those of them that are pinned or mlocked. Unlike a region's count of
 *	held frames this leaves out I/O, which no limit applies to.
 * @in_io: those that are known to be held for I/O
 * @exempt: those of @held and @in_io that belong to regions which overflow
 */
struct vmp_pool {
	long size;
	atomic_long_t used;
	atomic_long_t held;
	atomic_long_t in_io;
	atomic_long_t exempt;
};

extern struct vmp_pool vmp_pool;

static inline unsigned long vmp_pool_size(void)
{
	return READ_ONCE(vmp_pool.size);
}

static inline void vmp_pool_set_size(unsigned long frames)
{
	WRITE_ONCE(vmp_pool.size, frames);
	/*
	 * Pairs with the cmpxchg in vmp_pool_charge(): either the resize sees
	 * the charge, or the charge sees the new size.
	 */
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

/* Pins may take half of a pool, and mlock() a quarter more. The rest is kept for paging. */
static inline unsigned long vmp_pool_max_held(unsigned long size)
{
	return size - size / 4;
}

/*
 * Returns how many frames may be in use. A region that overflows may hold frames
 * past vmp_pool_max_held(), as it could hold ordinary memory, and those come on
 * top of the pool. For a fault that @insists, any region's do.
 */
static inline unsigned long vmp_pool_capacity(bool insists)
{
	long size = vmp_pool_size();
	long excess = vmp_pool_held() + atomic_long_read(&vmp_pool.in_io) - vmp_pool_max_held(size);

	if (likely(excess <= 0))
		return size;
	return size + (insists ? excess : min(excess, atomic_long_read(&vmp_pool.exempt)));
}

static inline unsigned long vmp_pool_free(void)
{
	return max_t(long, vmp_pool_capacity(false) - vmp_pool_used(), 0);
}

static inline void vmp_pool_uncharge(void)
{
	atomic_long_dec(&vmp_pool.used);
}

/* Counts one more frame as used. Returns false if the pool is full. */
static inline bool vmp_pool_charge(bool insists)
{
	long used = vmp_pool_used();

	do {
		if (used >= vmp_pool_capacity(insists))
			return false;
	} while (!atomic_long_try_cmpxchg(&vmp_pool.used, &used, used + 1));

	if (unlikely(used >= vmp_pool_capacity(insists))) {
		vmp_pool_uncharge();
		return false;
	}
	return true;
}

#endif /* VMP_CORE_POOL_H */
