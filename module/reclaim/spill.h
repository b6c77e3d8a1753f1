/* SPDX-License-Identifier: GPL-2.0 */
/* Moving pages from the store to overflow, for a service whose limit has come down on its store. */
#ifndef VMP_RECLAIM_SPILL_H
#define VMP_RECLAIM_SPILL_H

#include "core/region.h"

/**
 * vmp_spill() - move some of a region's stored pages to overflow
 * @region: the region, which must overflow. Each call goes on where the last one ended.
 * @count: the most pages to move
 *
 * Context: Called without any region->lock. Takes each in turn.
 * Return: the number of pages moved.
 */
unsigned long vmp_spill(struct vmp_region *region, unsigned long count);

#endif /* VMP_RECLAIM_SPILL_H */
