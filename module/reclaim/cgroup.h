/* SPDX-License-Identifier: GPL-2.0 */
/* Which cgroup pays for a region, and the shrinker that the limits of cgroups call. */
#ifndef VMP_RECLAIM_CGROUP_H
#define VMP_RECLAIM_CGROUP_H

#include "core/region.h"

/**
 * vmp_cgroup_follow() - have the calling process's cgroup pay for a region from now on
 * @region: the region
 *
 * What the region has already stays charged where it is, as anonymous memory does.
 *
 * Context: Called without any region->lock. Takes it if the cgroup is a new one.
 */
void vmp_cgroup_follow(struct vmp_region *region);

/**
 * vmp_cgroup_init() - register the shrinker
 *
 * Return: 0 or -ENOMEM.
 */
int vmp_cgroup_init(void);

/**
 * vmp_cgroup_exit() - unregister the shrinker, and wait for its running calls
 */
void vmp_cgroup_exit(void);

#endif /* VMP_RECLAIM_CGROUP_H */
