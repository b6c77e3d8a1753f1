/* SPDX-License-Identifier: GPL-2.0 */
/* Keeping a service's frames, store and metadata within its setting ram. */
#ifndef VMP_RECLAIM_RAM_H
#define VMP_RECLAIM_RAM_H

#include "core/region.h"

/**
 * vmp_ram_trim() - take a service a batch of pages down toward its budget
 * @region: any region of the service, which the caller keeps alive
 *
 * Each region keeps its minimum, and the frames that cannot be evicted.
 *
 * Context: Called without any region->lock. Takes each in turn.
 * Return: false if the service is within its budget, or nothing could be freed.
 */
bool vmp_ram_trim(struct vmp_region *region);

#endif /* VMP_RECLAIM_RAM_H */
