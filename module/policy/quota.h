/* SPDX-License-Identifier: GPL-2.0 */
/* Divides the pool into a quota for each region. All sizes are in frames. */
#ifndef VMP_QUOTA_H
#define VMP_QUOTA_H

#include <linux/types.h>

/**
 * enum vmp_allocation - the ways to divide the pool
 * @VMP_ALLOCATION_PFF: by page-fault frequency; see vmp_pff_step()
 * @VMP_ALLOCATION_EQUAL: in equal shares
 * @VMP_ALLOCATION_PROPORTIONAL: in proportion to the pages touched
 * @VMP_ALLOCATION_FIXED: each region gets its limit, and those without one share the rest
 * @VMP_ALLOCATION_NONE: not at all; each region may fill the pool, up to its limit
 */
enum vmp_allocation {
	VMP_ALLOCATION_PFF,
	VMP_ALLOCATION_EQUAL,
	VMP_ALLOCATION_PROPORTIONAL,
	VMP_ALLOCATION_FIXED,
	VMP_ALLOCATION_NONE,
};

/**
 * struct vmp_pff - the thresholds of page-fault frequency (PFF)
 * @low: a quota shrinks while the fault rate is under this
 * @high: a quota grows while the fault rate is over this
 *
 * The module counts both in pages per second of virtual time.
 */
struct vmp_pff {
	unsigned long low;
	unsigned long high;
};

/**
 * struct vmp_claim - what one region has and needs
 * @quota: its quota, which vmp_quota_assign() updates
 * @minimum: the least that the quota may be, unless @limit is lower
 * @limit: the most that the quota may be, or 0 for no limit
 * @touched: its pages, resident or stored
 * @wss: its working set
 * @fault_rate: see fault_rate.h
 * @measured: @fault_rate has been updated since the last assignment
 * @shrink_backoff: the quota must not shrink yet; see vmp_backoff_update()
 * @asleep: its tasks are not running, so @wss and @fault_rate are out of date
 * @idle: its tasks have not run for the time that the parameter idle_ms gives
 * @floor: scratch space for vmp_quota_assign()
 */
struct vmp_claim {
	unsigned long quota;
	unsigned long minimum;
	unsigned long limit;
	unsigned long touched;
	unsigned long wss;
	unsigned long fault_rate;
	bool measured;
	bool shrink_backoff;
	bool asleep;
	bool idle;
	unsigned long floor;
};

/**
 * struct vmp_backoff - delays the shrinking of a quota after a shrink caused faults
 * @low_rate_time: the time spent under the low threshold since the fault rate
 *	was last over the high one
 * @delay: the quota may shrink once @low_rate_time exceeds this
 *
 * It starts zeroed. Both times are virtual.
 */
struct vmp_backoff {
	unsigned long low_rate_time;
	unsigned long delay;
};

/**
 * vmp_backoff_update() - account for a new measurement of the fault rate
 * @backoff: the region's state
 * @pff: the thresholds
 * @fault_rate: the new rate
 * @elapsed: the virtual time since the last call
 * @tau: the working-set window, in the same unit
 *
 * Return: true while the quota should not shrink yet.
 */
bool vmp_backoff_update(struct vmp_backoff *backoff, const struct vmp_pff *pff,
			unsigned long fault_rate, unsigned long elapsed, unsigned long tau);

/* Adds to a working set the frames for the free-page buffer and for a little growth. */
static inline unsigned long vmp_with_headroom(unsigned long wss)
{
	return wss + wss / 8 + 16;
}

/**
 * vmp_pff_step() - compute a region's next quota, whatever the pool has
 * @pff: the thresholds
 * @claim: the region
 *
 * Over the high threshold the quota grows by a quarter, and by at least 16 frames,
 * up to the touched pages plus headroom. Under the low one it shrinks a quarter of
 * the way to the working set plus headroom, unless the region is backing off.
 *
 * Return: the new quota, between the region's minimum and its limit.
 */
unsigned long vmp_pff_step(const struct vmp_pff *pff, const struct vmp_claim *claim);

/**
 * vmp_quota_assign() - set every region's quota
 * @allocation: how to divide the pool
 * @pff: the thresholds, for %VMP_ALLOCATION_PFF
 * @claims: the regions; the result is left in their @quota members
 * @count: the length of @claims
 * @pool: frames in the pool
 *
 * The quotas add up to at most @pool if the minimums do. The exceptions are
 * %VMP_ALLOCATION_NONE, and limits under %VMP_ALLOCATION_FIXED, which are never cut.
 */
void vmp_quota_assign(enum vmp_allocation allocation, const struct vmp_pff *pff,
		      struct vmp_claim *claims, unsigned int count, unsigned long pool);

#endif /* VMP_QUOTA_H */
