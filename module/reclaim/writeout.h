/* SPDX-License-Identifier: GPL-2.0 */
/* Where the contents of a dirty page go: to the store, or else to overflow. */
#ifndef VMP_RECLAIM_WRITEOUT_H
#define VMP_RECLAIM_WRITEOUT_H

#include "core/budget.h"
#include "core/region.h"

/**
 * vmp_writeout() - make a copy of a page
 * @region: the page's region, which the caller keeps alive
 * @page: the contents, which must not change during the call
 * @budget: how far the store may fill, and whether the page may overflow
 * @copy: receives the copy
 *
 * Context: Called without any region->lock. May sleep.
 * Return: %VMP_OK, %VMP_STORE_FULL or %VMP_NO_MEMORY.
 */
enum vmp_status vmp_writeout(struct vmp_region *region, const void *page,
			     struct vmp_budget *budget, struct vmp_copy *copy);

/* Does the same in the region's charge scope, which spares it taking region->lock. */
enum vmp_status vmp_writeout_in_scope(struct vmp_region *region, const void *page,
				      struct vmp_budget *budget, struct vmp_copy *copy);

/**
 * vmp_writeout_wait_for_memory() - call vmp_overflow_wait_for_memory() for a region's cgroup
 * @region: the region
 *
 * Context: Called without any region->lock or busy frame.
 * Return: true if there was room in the end.
 */
bool vmp_writeout_wait_for_memory(struct vmp_region *region);

#endif /* VMP_RECLAIM_WRITEOUT_H */
