/* SPDX-License-Identifier: GPL-2.0 */
/* The balancer: sets all regions' quotas, and controls the load, once a tick. */
#ifndef VMP_BALANCE_H
#define VMP_BALANCE_H

struct vmp_region;

/* A round at once, after a setting has changed. Call without any region's lock. */
void vmp_balance_now(void);
/* A region has started to run. Safe under its lock. */
void vmp_balance_rouse(void);
void vmp_balance_stop(void);

/* For a region that has no pages yet. Needs vmp_regions_lock. */
unsigned long vmp_balance_first_quota(const struct vmp_region *region);

#endif /* VMP_BALANCE_H */
