/* SPDX-License-Identifier: GPL-2.0 */
/* Suspending a region, which swaps all of it out, and resuming it. The balancer decides when. */
#ifndef VMP_CONTROL_SUSPEND_H
#define VMP_CONTROL_SUSPEND_H

#include "core/region.h"

/**
 * vmp_suspend_set() - suspend or resume a region, unless it is in that state already
 * @region: the region, whose tick then moves the pages at once
 * @suspended: the new state
 * @demand: the frames that the running regions need, for the tracepoint
 *
 * Context: Called with vmp_regions_lock held. Takes region->lock.
 */
void vmp_suspend_set(struct vmp_region *region, bool suspended, unsigned long demand);

/**
 * vmp_suspend_tick() - swap a suspended region out, or a resumed one's working set in
 * @region: the region, whose waiting faults go on once its working set is back
 *
 * Context: Called with region->lock held. May drop and retake it.
 */
void vmp_suspend_tick(struct vmp_region *region);

/**
 * vmp_suspend_release() - cease to count a region among the suspended ones
 * @region: a region that is being torn down
 */
void vmp_suspend_release(struct vmp_region *region);

#endif /* VMP_CONTROL_SUSPEND_H */
