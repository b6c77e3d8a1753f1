/* SPDX-License-Identifier: GPL-2.0 */
/* Swapping a whole region out and in. The balancer decides when. */
#ifndef VMP_SUSPEND_H
#define VMP_SUSPEND_H

#include "core/region.h"

/* Takes the region's lock; the tick does the rest. @demand is only traced. */
void vmp_suspend_set(struct vmp_region *region, bool suspended, unsigned long demand);
/* For the tick. Needs the lock, and drops it. */
void vmp_suspend_tick(struct vmp_region *region);
/* For a region that is being torn down. */
void vmp_suspend_release(struct vmp_region *region);

/* True if it has waited, having released the fault's lock: the fault must be retried. */
bool vmp_suspend_wait(struct vmp_region *region, struct vm_fault *vmf);

#endif /* VMP_SUSPEND_H */
