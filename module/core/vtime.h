/* SPDX-License-Identifier: GPL-2.0 */
/* A region's virtual time, which is the CPU time of the processes that have faulted in it. */
#ifndef VMP_CORE_VTIME_H
#define VMP_CORE_VTIME_H

#include "base/locking.h"
#include "base/params.h"
#include "base/timebase.h"
#include "policy/reclaim_order.h"

/**
 * struct vmp_vtime - one region's virtual time
 * @cpu: the processes whose CPU time counts, under region->lock
 * @ns: the virtual time since the region was made, under region->lock
 * @ran_at_ms: the wall time at which the region last had CPU time. It changes
 *	under region->lock, and is read without it.
 *
 * Pages are stamped with region->set.now, which advances with @ns but counts
 * milliseconds, wraps, and in a forked region starts from the parent's value.
 */
struct vmp_vtime {
	struct vmp_cpu_clock cpu;
	u64 ns;
	s64 ran_at_ms;
};

/**
 * vmp_vtime_init() - start at zero, as a region that has just run
 * @vtime: the virtual time
 */
void vmp_vtime_init(struct vmp_vtime *vtime);

/**
 * vmp_vtime_destroy() - release the processes whose time counts
 * @vtime: the virtual time
 */
void vmp_vtime_destroy(struct vmp_vtime *vtime);

/**
 * vmp_vtime_advance() - add the CPU time that the processes have used since the last tick
 * @vtime: the virtual time
 * @now: the region's set.now, which advances by as much
 *
 * Context: Called with region->lock held.
 * Return: what the processes have done.
 */
struct vmp_cpu_reading vmp_vtime_advance(struct vmp_vtime *vtime, u32 *now);

/* Leaves that CPU time out instead. Called with region->lock held. */
static inline void vmp_vtime_skip(struct vmp_vtime *vtime)
{
	vmp_cpu_clock_read(&vtime->cpu);
}

/* Returns true if the calling process is new to the region. Called with region->lock held. */
static inline bool vmp_vtime_add_current(struct vmp_vtime *vtime, bool as_guest)
{
	return vmp_cpu_clock_add_current(&vtime->cpu, as_guest, VMP_GFP_LOCKED);
}

static inline u64 vmp_vtime_ms(const struct vmp_vtime *vtime)
{
	return vtime->ns / NSEC_PER_MSEC;
}

static inline void vmp_vtime_mark_running(struct vmp_vtime *vtime)
{
	WRITE_ONCE(vtime->ran_at_ms, vmp_wall_ms());
}

/* Returns the wall time since the region last had CPU time. */
static inline unsigned long vmp_vtime_not_run_ms(const struct vmp_vtime *vtime)
{
	return max_t(s64, vmp_wall_ms() - READ_ONCE(vtime->ran_at_ms), 0);
}

static inline bool vmp_vtime_is_asleep(const struct vmp_vtime *vtime)
{
	return vmp_vtime_not_run_ms(vtime) > VMP_ASLEEP_MS;
}

static inline bool vmp_vtime_is_idle(const struct vmp_vtime *vtime)
{
	return vmp_vtime_not_run_ms(vtime) > vmp_param(idle_ms);
}

#endif /* VMP_CORE_VTIME_H */
