/* SPDX-License-Identifier: GPL-2.0 */
/* The eviction of orphans, which no region's policy knows of; see core/cow.h. */
#ifndef VMP_RECLAIM_ORPHANS_H
#define VMP_RECLAIM_ORPHANS_H

#include "core/region.h"

/* An orphan has this long to be adopted, or to go with its last owner, before it is stored. */
#define VMP_ORPHAN_AGE_MS	2000

/**
 * vmp_orphans_age() - evict the oldest orphan of a region's service, if it is old and unused
 * @region: the region, whose budget applies
 *
 * Context: Called without any region->lock.
 * Return: false if there was no old orphan, or no room for it.
 */
bool vmp_orphans_age(struct vmp_region *region);

/**
 * vmp_orphans_evict() - evict the orphans of a region's service, whatever their age
 * @region: the region
 * @count: the most to evict
 * @budget: how far the store may fill
 *
 * Context: Called without any region->lock.
 * Return: the number of frames that the pool has got back.
 */
unsigned long vmp_orphans_evict(struct vmp_region *region, unsigned long count,
				struct vmp_budget *budget);

#endif /* VMP_RECLAIM_ORPHANS_H */
