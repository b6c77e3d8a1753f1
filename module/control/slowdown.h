/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Tells a service what paging costs in each of its regions, and carries out the decisions of
 * policy/slowdown.c. These functions are called from the tick, with region->lock held.
 */
#ifndef VMP_CONTROL_SLOWDOWN_H
#define VMP_CONTROL_SLOWDOWN_H

#include "core/region.h"

/**
 * vmp_slowdown_report() - pass a region's costs on to its service
 * @region: the region
 * @reading: its CPU time since the last call
 */
void vmp_slowdown_report(struct vmp_region *region, struct vmp_cpu_reading reading);

/**
 * vmp_slowdown_release() - evict the cold pages that the service's budget pays for
 * @region: the region
 * @ages: the ages of its resident pages, from the sample that has just been taken
 *
 * Context: May drop and retake region->lock.
 */
void vmp_slowdown_release(struct vmp_region *region, const struct vmp_age_histogram *ages);

/**
 * vmp_slowdown_is_spent() - tell whether refaults take all of a service's budget already
 * @region: a region of the service
 *
 * Return: false if they do not, or there is no budget.
 */
bool vmp_slowdown_is_spent(struct vmp_region *region);

#endif /* VMP_CONTROL_SLOWDOWN_H */
