/* SPDX-License-Identifier: GPL-2.0 */
/* Which region gives up frames first, and how many it can spare. All sizes are in frames. */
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
 * @any_region: also frames within the quota of a region that is not idle
 */
struct vmp_reclaim_rules {
	unsigned long tick_ms;
	unsigned long idle_ms;
	bool any_region;
};

/* The region with the highest rank gives up frames first. One with rank 0 gives none. */
u64 vmp_reclaim_rank(const struct vmp_usage *usage, const struct vmp_reclaim_rules *rules);

/* The frames that the region is not using, or with @near_oom all that could go. */
unsigned long vmp_reclaimable_frames(const struct vmp_usage *usage, bool near_oom);

/*
 * What is left of @free frames after the region's room to grow: the frames that
 * it lacks, of those that its quota promises and it may soon use.
 */
unsigned long vmp_frames_left_by(const struct vmp_usage *usage, unsigned long free);

#endif /* VMP_RECLAIM_ORDER_H */
