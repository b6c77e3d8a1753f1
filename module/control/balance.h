/* SPDX-License-Identifier: GPL-2.0 */
/* The balancer. In each round it decides which regions may run, and sets every quota. */
#ifndef VMP_CONTROL_BALANCE_H
#define VMP_CONTROL_BALANCE_H

#include "core/region.h"

/**
 * vmp_balance_now() - run a round at once, as after a change of a setting
 *
 * Context: Called without any region->lock. Takes vmp_regions_lock.
 */
void vmp_balance_now(void);

/**
 * vmp_balance_first_quota() - work out the quota of a region that has no pages yet
 * @region: the region
 *
 * Context: Called with vmp_regions_lock held.
 * Return: the quota, in frames.
 */
unsigned long vmp_balance_first_quota(const struct vmp_region *region);

/**
 * vmp_balance_init() - set the balancer up. Its rounds begin with the first fault.
 *
 * Return: 0.
 */
int vmp_balance_init(void);

#endif /* VMP_CONTROL_BALANCE_H */
