// SPDX-License-Identifier: GPL-2.0
/*
 * Each region orders its own pages, so global replacement is a choice of region
 * first. The figures are read without locks: a stale one makes a worse choice,
 * not a wrong one.
 */
#include <linux/rculist.h>

#include "clock.h"
#include "donor.h"
#include "pool.h"
#include "reclaim.h"

/* The best reason wins, and then the most frames. */
enum reason { NONE, LARGEST, OUTSIDE_WORKING_SET, IDLE, OVER_QUOTA };

#define OFFER(reason, frames)	((u64)(reason) << 56 | (frames))

/* Ticks without CPU time after which a working set is no longer believed. */
#define STALE_TICKS	4

static unsigned long above(unsigned long frames, unsigned long floor)
{
	return frames > floor ? frames - floor : 0;
}

static unsigned long outside_working_set(const struct vmp_region *region, unsigned long stale_ms)
{
	unsigned long floor = max(vmp_region_minimum(region), vmp_region_held(region));

	if (!vmp_clock_stopped_for(region, stale_ms))
		floor = max(floor, vmp_comfortable(READ_ONCE(region->wss)));
	return above(READ_ONCE(region->resident), floor);
}

unsigned long vmp_donor_spare_frames(const struct vmp_region *region, bool desperate)
{
	if (!desperate)
		return outside_working_set(region, VMP_ASLEEP_MS);
	return above(READ_ONCE(region->resident),
		     max(vmp_region_minimum(region), vmp_region_held(region)));
}

/* The frames that a region lacks, of those that its quota promises and it may soon use. */
static unsigned long room_to_grow(const struct vmp_region *region)
{
	unsigned long wanted = vmp_comfortable(READ_ONCE(region->wss));

	if (!READ_ONCE(region->touched))
		return 0;
	return above(min(READ_ONCE(region->quota), wanted), READ_ONCE(region->resident));
}

unsigned long vmp_donor_unclaimed_frames(const struct vmp_region *taker)
{
	unsigned long frames = vmp_pool_free();
	const struct vmp_region *region;

	rcu_read_lock();
	list_for_each_entry_rcu(region, &vmp_regions, node) {
		if (!frames)
			break;
		if (region != taker && refcount_read(&region->users))
			frames = above(frames, room_to_grow(region));
	}
	rcu_read_unlock();
	return frames;
}

static u64 offer(const struct vmp_region *region, bool any_region)
{
	unsigned long frames = above(READ_ONCE(region->resident),
				     max(READ_ONCE(region->quota), vmp_region_held(region)));
	unsigned long unused;

	if (frames)
		return OFFER(OVER_QUOTA, frames);
	frames = vmp_donor_spare_frames(region, true);
	if (frames && vmp_clock_is_idle(region))
		return OFFER(IDLE, frames);
	if (!frames || !any_region)
		return NONE;
	unused = outside_working_set(region, STALE_TICKS * vmp_param(tick_ms));
	return unused ? OFFER(OUTSIDE_WORKING_SET, unused) : OFFER(LARGEST, frames);
}

static struct vmp_region *best_donor(struct vmp_region *taker, bool any_region)
{
	struct vmp_region *region, *best = NULL;
	u64 best_offer = NONE;

	rcu_read_lock();
	list_for_each_entry_rcu(region, &vmp_regions, node) {
		u64 frames = offer(region, any_region);

		if (frames > best_offer && refcount_read(&region->users)) {
			best = region;
			best_offer = frames;
		}
	}
	if (best == taker || (best && !vmp_region_borrow(best)))
		best = NULL;
	rcu_read_unlock();
	return best;
}

struct vmp_region *vmp_donor_for(struct vmp_region *taker)
{
	enum vmp_allocation allocation = vmp_param(allocation);
	/* The other modes promise each region its quota, which others must not eat into. */
	bool global = vmp_param(scope) == VMP_SCOPE_GLOBAL &&
		      (allocation == VMP_ALLOCATION_NONE || allocation == VMP_ALLOCATION_FIXED);

	if (READ_ONCE(vmp_region_count) == 1)
		return NULL;
	return best_donor(taker, global || taker->resident < vmp_region_minimum(taker));
}

struct vmp_region *vmp_donor_for_system(void)
{
	return best_donor(NULL, true);
}

long vmp_donor_take(struct vmp_region *donor, struct vmp_budget *budget)
{
	unsigned long floor = READ_ONCE(donor->quota);
	long freed;

	mutex_lock(&donor->lock);
	if (donor->resident <= floor)
		floor = vmp_region_minimum(donor);
	freed = vmp_reclaim_to_pool(donor, vmp_reclaim_batch(donor), floor, budget);
	mutex_unlock(&donor->lock);
	return freed;
}

long vmp_donor_take_from_anyone(const struct vmp_region *except, struct vmp_budget *budget)
{
	struct vmp_region *donor = NULL;
	struct vmp_frame *frame;

	while ((donor = vmp_region_borrow_next(donor))) {
		if (donor == except)
			continue;
		mutex_lock(&donor->lock);
		frame = vmp_reclaim_frame(donor, budget, donor->resident);
		if (!IS_ERR(frame))
			vmp_frame_free(donor, frame);
		mutex_unlock(&donor->lock);
		if (!IS_ERR(frame)) {
			vmp_region_give_back(donor);
			return 1;
		}
	}
	return 0;
}
