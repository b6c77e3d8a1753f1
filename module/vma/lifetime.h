/* SPDX-License-Identifier: GPL-2.0 */
/* The making and the tearing down of a region, which involve every layer below this one. */
#ifndef VMP_VMA_LIFETIME_H
#define VMP_VMA_LIFETIME_H

#include "core/region.h"

/**
 * vmp_region_create() - make a region for the calling process, and add it to vmp_regions
 * @parent: in a fork, the region whose origin, policy and settings it inherits; or NULL
 *
 * Context: Takes the parent's lock, and vmp_regions_lock.
 * Return: the region, for vmp_region_put(); or an ERR_PTR(), which is -ENOSPC if
 * max_regions forbids another.
 */
struct vmp_region *vmp_region_create(struct vmp_region *parent);

#endif /* VMP_VMA_LIFETIME_H */
