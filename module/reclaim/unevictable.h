/* SPDX-License-Identifier: GPL-2.0 */
/* Frames that mlock() or I/O holds. The kernel does not tell the module when either ends. */
#ifndef VMP_RECLAIM_UNEVICTABLE_H
#define VMP_RECLAIM_UNEVICTABLE_H

#include "core/region.h"

/**
 * vmp_unevictable_rescan() - give MLOCKED and IN_IO frames that are free again to the policy
 * @region: the region
 *
 * The scan of each list ends after a few frames that are still held, and the next
 * scan goes on from there.
 *
 * Context: Called with region->lock held, and keeps it.
 */
void vmp_unevictable_rescan(struct vmp_region *region);

/**
 * vmp_unevictable_may_grow() - tell whether mlock() may hold one more frame
 * @region: the region that would hold it, which is rescanned if need be
 *
 * Context: Called with region->lock held, and keeps it.
 * Return: true if enough of the pool would be left for paging.
 */
bool vmp_unevictable_may_grow(struct vmp_region *region);

#endif /* VMP_RECLAIM_UNEVICTABLE_H */
