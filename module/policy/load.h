/* SPDX-License-Identifier: GPL-2.0 */
/* Load control decides which regions run while their working sets do not all fit. */
#ifndef VMP_LOAD_H
#define VMP_LOAD_H

#include <linux/types.h>

/**
 * struct vmp_load - load control's view of a region whose tasks want to run
 * @wss: its working set, in pages
 * @for_ms: the wall time since it was last suspended or resumed
 * @restore_ms: the part of @for_ms that was spent restoring its working set
 * @process: identifies its process. Suspending one region stops the process,
 *	so that cannot help the process's other regions.
 * @priority: its setting of that name; the lowest is suspended first
 * @interactive: it pauses now and then, as for requests, and is never suspended
 * @thrashing: it has kept faulting because the pool is short of frames
 * @suspended: whether it is suspended; vmp_load_control() updates this
 */
struct vmp_load {
	unsigned long wss;
	unsigned long for_ms;
	unsigned long restore_ms;
	unsigned long process;
	int priority;
	bool interactive;
	bool thrashing;
	bool suspended;
};

/**
 * vmp_load_demand() - add up the frames that the running regions need
 * @loads: the regions
 * @count: the length of @loads
 *
 * Return: the sum of wss + wss / 16 over the regions that are not suspended.
 */
unsigned long vmp_load_demand(const struct vmp_load *loads, unsigned int count);

/**
 * vmp_load_control() - suspend at most one region, and resume at most one
 * @loads: the regions; the decision is left in their @suspended members
 * @count: the length of @loads
 * @pool: frames in the pool
 * @turn_ms: how long a region of the highest priority waits to be resumed
 *
 * The next suspended region is resumed if it fits or nothing else runs, or else
 * in place of a running one once its wait is over. Failing that, a region is
 * suspended if the demand exceeds @pool and that helps one that is thrashing.
 */
void vmp_load_control(struct vmp_load *loads, unsigned int count, unsigned long pool,
		      unsigned long turn_ms);

#endif /* VMP_LOAD_H */
