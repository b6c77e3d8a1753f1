/* SPDX-License-Identifier: GPL-2.0 */
/* Virtual time and the fault rate. All but the wall-clock tests need the region's lock. */
#ifndef VMP_CLOCK_H
#define VMP_CLOCK_H

#include <linux/jiffies.h>

#include "region.h"

/* After this long without CPU time, a region's figures no longer say what it needs. */
#define VMP_ASLEEP_MS	2000

void vmp_clock_init(struct vmp_region *region);
void vmp_clock_destroy(struct vmp_region *region);

/* From now on, the calling process's CPU time counts. */
void vmp_clock_add_user(struct vmp_region *region);
void vmp_clock_advance(struct vmp_region *region);
bool vmp_clock_is_faulting_fast(const struct vmp_region *region);

static inline void vmp_clock_set_wss(struct vmp_region *region, unsigned long wss)
{
	WRITE_ONCE(region->wss, min(wss, region->touched));
	region->events.peak_wss = max_t(u64, region->events.peak_wss, region->wss);
}

static inline bool vmp_clock_stopped_for(const struct vmp_region *region, unsigned int ms)
{
	return time_after(jiffies, READ_ONCE(region->clock.last_ran) + msecs_to_jiffies(ms));
}

static inline bool vmp_clock_is_idle(const struct vmp_region *region)
{
	return vmp_clock_stopped_for(region, vmp_param(idle_ms));
}

#endif /* VMP_CLOCK_H */
