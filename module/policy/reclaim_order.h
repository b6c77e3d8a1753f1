/* SPDX-License-Identifier: GPL-2.0 */
/* Decides which region gives up frames first, and how many. All sizes are in frames. */
#ifndef VMP_RECLAIM_ORDER_H
#define VMP_RECLAIM_ORDER_H

#include <linux/types.h>

/* After this long without CPU time, a region's figures no longer say what it needs. */
#define VMP_ASLEEP_MS	2000

/**
 * struct vmp_usage - what one region has and uses
 * @resident: the frames that it holds
 * @held: those of them that are pinned, locked or under I/O
 * @quota: the frames that it is promised
 * @minimum: the frames that it is guaranteed
 * @wss: its working set
 * @touched: its pages, resident or stored
 * @not_run_ms: the wall time since it last had CPU time
 */
struct vmp_usage {
	unsigned long resident;
	unsigned long held;
	unsigned long quota;
	unsigned long minimum;
	unsigned long wss;
	unsigned long touched;
	unsigned long not_run_ms;
};

/**
 * struct vmp_reclaim_rules - what a search for frames may take
 * @tick_ms: the parameter of that name
 * @idle_ms: the parameter of that name
 * @any_region: it may also take frames within the quota of a region that is not idle
 */
struct vmp_reclaim_rules {
	unsigned long tick_ms;
	unsigned long idle_ms;
	bool any_region;
};

/**
 * vmp_reclaim_rank() - rank a region as a source of frames
 * @usage: the region
 * @rules: what may be taken
 *
 * Regions over their quota rank highest, and then idle ones. If @rules allows any
 * region, those with frames outside their working set follow, and then the rest.
 * Within each group, the region with the most such frames ranks highest.
 *
 * Return: the rank. The highest gives up frames first, and 0 gives up none.
 */
u64 vmp_reclaim_rank(const struct vmp_usage *usage, const struct vmp_reclaim_rules *rules);

/**
 * vmp_reclaimable_frames() - count the frames that the shrinker may take from a region
 * @usage: the region
 * @near_oom: the system is about to run out of memory
 *
 * Return: the frames beyond the working set plus headroom; with @near_oom, or if
 * the region is asleep, the working set's too. The region always keeps its
 * minimum or its held frames, whichever is more.
 */
unsigned long vmp_reclaimable_frames(const struct vmp_usage *usage, bool near_oom);

/**
 * vmp_frames_unreserved() - subtract the free frames that are reserved for a region
 * @usage: the region
 * @free: a number of free frames
 *
 * A region that has touched any page may soon need min(quota, working set plus
 * headroom) frames. Those that it does not hold yet are reserved for it.
 *
 * Return: what is left of @free for other regions.
 */
unsigned long vmp_frames_unreserved(const struct vmp_usage *usage, unsigned long free);

#endif /* VMP_RECLAIM_ORDER_H */
