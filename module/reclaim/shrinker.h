/* SPDX-License-Identifier: GPL-2.0 */
/* The shrinker, which gives frames back when the rest of the system runs short of memory. */
#ifndef VMP_RECLAIM_SHRINKER_H
#define VMP_RECLAIM_SHRINKER_H

#include "core/region.h"

/**
 * vmp_shrinker_count() - count the frames that a shrinker could take from a region
 * @region: the region
 * @working_set: whether to count the frames of its working set too
 *
 * Context: Called under RCU, or with the region borrowed.
 * Return: the number of frames.
 */
unsigned long vmp_shrinker_count(const struct vmp_region *region, bool working_set);

/**
 * vmp_shrinker_evict() - evict orphans and a region's pages, for a shrinker
 * @region: the region, which keeps its minimum
 * @count: the most frames to free
 * @budget: how far the store may fill. It also counts the RAM that is gained.
 *
 * Context: Takes region->lock.
 * Return: the number of frames freed.
 */
unsigned long vmp_shrinker_evict(struct vmp_region *region, unsigned long count,
				 struct vmp_budget *budget);

/**
 * vmp_shrinker_init() - register the shrinker
 *
 * Return: 0 or -ENOMEM.
 */
int vmp_shrinker_init(void);

/**
 * vmp_shrinker_exit() - unregister the shrinker, and wait for its running calls
 */
void vmp_shrinker_exit(void);

#endif /* VMP_RECLAIM_SHRINKER_H */
