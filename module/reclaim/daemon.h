/* SPDX-License-Identifier: GPL-2.0 */
/* The paging daemon: a work item of each region, which cleans, trims and keeps frames spare. */
#ifndef VMP_DAEMON_H
#define VMP_DAEMON_H

#include "core/region.h"

struct vmp_watermarks {
	unsigned long min, low, high;
};

/* The parameters, put in order and scaled down for a small region. */
struct vmp_watermarks vmp_watermarks(const struct vmp_region *region);

static inline bool vmp_cleans_ahead(void)
{
	return vmp_param(cleaning) == VMP_CLEANING_AHEAD && vmp_param(free_high);
}

/* These need the region's lock. */
void vmp_daemon_wake_to_clean(struct vmp_region *region);
void vmp_daemon_wake_to_trim(struct vmp_region *region);
void vmp_daemon_wake_if_low(struct vmp_region *region);

void vmp_daemon_work(struct work_struct *work);

#endif /* VMP_DAEMON_H */
