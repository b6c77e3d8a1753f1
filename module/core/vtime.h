/* SPDX-License-Identifier: GPL-2.0 */
/* Virtual time and the fault rate. All but the wall-clock tests need the region's lock. */
#ifndef VMP_VTIME_H
#define VMP_VTIME_H

#include "core/region.h"
#include "policy/reclaim_order.h"

void vmp_clock_init(struct vmp_region *region);

/* From now on, the calling process's CPU time counts. */
void vmp_clock_add_user(struct vmp_region *region);
void vmp_clock_advance(struct vmp_region *region);
bool vmp_clock_is_faulting_fast(const struct vmp_region *region);

static inline void vmp_clock_set_wss(struct vmp_region *region, unsigned long wss)
{
	WRITE_ONCE(region->wss, min(wss, region->touched));
	region->events.peak_wss = max_t(u64, region->events.peak_wss, region->wss);
}

static inline void vmp_clock_mark_running(struct vmp_region *region)
{
	WRITE_ONCE(region->clock.ran_at_ms, vmp_wall_ms());
}

/* The wall time since the region last had CPU time. */
static inline unsigned long vmp_clock_not_run_ms(const struct vmp_region *region)
{
	return max_t(s64, vmp_wall_ms() - READ_ONCE(region->clock.ran_at_ms), 0);
}

static inline bool vmp_clock_is_asleep(const struct vmp_region *region)
{
	return vmp_clock_not_run_ms(region) > VMP_ASLEEP_MS;
}

static inline bool vmp_clock_is_idle(const struct vmp_region *region)
{
	return vmp_clock_not_run_ms(region) > vmp_param(idle_ms);
}

#endif /* VMP_VTIME_H */
