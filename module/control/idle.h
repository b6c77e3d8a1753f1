/* SPDX-License-Identifier: GPL-2.0 */
/* Compresses the pages that have gone unused by the wall clock; policy/idle.c decides when. */
#ifndef VMP_CONTROL_IDLE_H
#define VMP_CONTROL_IDLE_H

#include "core/region.h"

/**
 * vmp_idle_tick() - scan a region for idle pages and evict them, if a scan is due
 * @region: the region
 *
 * Context: Called from the tick, with region->lock held. May drop and retake it.
 */
void vmp_idle_tick(struct vmp_region *region);

#endif /* VMP_CONTROL_IDLE_H */
