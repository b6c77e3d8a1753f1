// SPDX-License-Identifier: GPL-2.0
/* Frames are taken first from the regions that will miss them least. */
#include <linux/minmax.h>

#include "policy/quota.h"
#include "policy/reclaim_order.h"

/* A rank has the reason in its top byte, so the number of frames only breaks ties. */
enum reason { NONE, LARGEST, OUTSIDE_WORKING_SET, IDLE, OVER_QUOTA };

#define RANK(reason, frames)	((u64)(reason) << 56 | (frames))

/* After this many ticks without CPU time, a region's working set no longer protects it. */
#define STALE_TICKS	4

static unsigned long excess_over(unsigned long frames, unsigned long floor)
{
	return frames > floor ? frames - floor : 0;
}

static unsigned long evictable_frames(const struct vmp_usage *usage)
{
	return excess_over(usage->resident, max(usage->minimum, usage->held));
}

static unsigned long outside_working_set(const struct vmp_usage *usage, unsigned long stale_ms)
{
	if (usage->not_run_ms > stale_ms)
		return evictable_frames(usage);
	return min(evictable_frames(usage),
		   excess_over(usage->resident, vmp_with_headroom(usage->wss)));
}

u64 vmp_reclaim_rank(const struct vmp_usage *usage, const struct vmp_reclaim_rules *rules)
{
	unsigned long frames = excess_over(usage->resident, max(usage->quota, usage->held));
	unsigned long unused;

	if (frames)
		return RANK(OVER_QUOTA, frames);
	frames = evictable_frames(usage);
	if (frames && usage->not_run_ms > rules->idle_ms)
		return RANK(IDLE, frames);
	if (!frames || !rules->any_region)
		return NONE;
	unused = outside_working_set(usage, STALE_TICKS * rules->tick_ms);
	return unused ? RANK(OUTSIDE_WORKING_SET, unused) : RANK(LARGEST, frames);
}

unsigned long vmp_reclaimable_frames(const struct vmp_usage *usage, bool near_oom)
{
	return near_oom ? evictable_frames(usage) : outside_working_set(usage, VMP_ASLEEP_MS);
}

unsigned long vmp_frames_unreserved(const struct vmp_usage *usage, unsigned long free)
{
	unsigned long wanted = min(usage->quota, vmp_with_headroom(usage->wss));

	return usage->touched ? excess_over(free, excess_over(wanted, usage->resident)) : free;
}
