// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/signal.h>

#include "base/counters.h"
#include "core/pool.h"
#include "core/vtime.h"
#include "reclaim/alloc.h"
#include "reclaim/daemon.h"
#include "reclaim/evict.h"
#include "reclaim/target.h"

/* How long a shortage must last, with nothing moving, before a fault is refused. */
#define GIVE_UP_MS	750

/*
 * PFF's growth from free frames, without waiting for the balancer: until its
 * next round, a program that is starting up would page beside an empty pool.
 */
static bool grow_quota(struct vmp_region *region)
{
	unsigned long quota = READ_ONCE(region->quota), free;

	if (!vmp_pool_free() || vmp_param(allocation) != VMP_ALLOCATION_PFF ||
	    quota >= vmp_region_limit(region) || region->blocked || region->growth_blocked ||
	    !vmp_clock_is_faulting_fast(region))
		return false;

	free = vmp_target_unreserved_frames(region);
	if (!free) {
		region->growth_blocked = true;
		return false;
	}
	vmp_region_set_quota(region, min3(max(quota + quota / 8, region->resident) + 1,
					  region->resident + free, vmp_region_limit(region)));
	return region->resident < READ_ONCE(region->quota);
}

/* Frees frames of a borrowed @target, and then competes for them like anyone else. */
static struct vmp_frame *alloc_from_target(struct vmp_region *target, struct vmp_region *region,
				   struct vmp_budget *budget)
{
	long freed;

	mutex_unlock(&region->lock);
	freed = vmp_target_shrink(target, budget);
	vmp_region_give_back(target);
	vmp_count(VMP_DIRECT_RECLAIMS);
	mutex_lock(&region->lock);
	return freed < 0 ? ERR_PTR(freed) : vmp_frame_new(region, __GFP_NOWARN);
}

static struct vmp_frame *reuse_own_frame(struct vmp_region *region, struct vmp_budget *budget,
				 unsigned long max_skipped)
{
	struct vmp_frame *frame;

	/*
	 * Unmapping is cheapest here, on the CPU whose TLB has the pages. Doing
	 * it early leaves the daemon time to clean them on another.
	 */
	if (region->buffer.count <= vmp_watermarks(region).min && !region->rejected.count &&
	    vmp_evict_refill_buffer(region))
		vmp_count(VMP_DIRECT_RECLAIMS);

	frame = vmp_reclaim_frame(region, budget, max_skipped);
	if (!IS_ERR(frame))
		vmp_frame_move_to_local_node(frame);
	return frame;
}

/* What the quota and the scope allow. */
static struct vmp_frame *alloc_within_quota(struct vmp_region *region, struct vmp_budget *budget,
				    unsigned long max_skipped)
{
	struct vmp_region *target;
	struct vmp_frame *frame;

	if (region->resident < READ_ONCE(region->quota) || grow_quota(region)) {
		/* If the system is short, paging is better than calling the OOM killer. */
		frame = vmp_frame_new(region, __GFP_NORETRY | __GFP_NOWARN);
		if (!IS_ERR(frame))
			return frame;

		if (PTR_ERR(frame) == -EBUSY &&
		    region->buffer.count <= vmp_watermarks(region).min) {
			target = vmp_target_select(region);
			frame = target ? alloc_from_target(target, region, budget) : frame;
			if (!IS_ERR(frame))
				return frame;
		}
	}
	return reuse_own_frame(region, budget, max_skipped);
}

static bool may_have_free_frame(const struct vmp_region *region)
{
	if (region->resident >= vmp_region_limit(region))
		return false;
	return region->resident < READ_ONCE(region->quota) || vmp_target_unreserved_frames(region);
}

/*
 * The region has nothing to give, because of @err. Rather than fail, it goes
 * past its quota; and past its limit, or into others' room and frames, if it is
 * not merely growing into a full store.
 */
static struct vmp_frame *alloc_past_quota(struct vmp_region *region, enum vmp_need need,
				      struct vmp_budget *budget, int err)
{
	bool pressing = err != -ENOSPC || need == VMP_NEED_READ;
	struct vmp_frame *frame;

	/* Other threads have its frames in hand, and will be done soon. */
	if (err == -EBUSY && region->resident > vmp_region_held(region) + region->set.count)
		return ERR_PTR(-EAGAIN);
	if (!pressing && !may_have_free_frame(region))
		return ERR_PTR(err);

	frame = vmp_frame_new(region, __GFP_NOWARN);
	if (PTR_ERR_OR_ZERO(frame) != -EBUSY)
		return frame;
	if (!pressing)
		return ERR_PTR(err);

	mutex_unlock(&region->lock);
	vmp_target_shrink_any(region, budget);
	mutex_lock(&region->lock);
	frame = vmp_frame_new(region, __GFP_NOWARN);
	if (PTR_ERR_OR_ZERO(frame) != -EBUSY)
		return frame;
	return ERR_PTR(budget->full ? -ENOSPC : err);
}

struct shortage {
	s64 deadline_ms;
	unsigned long evictions;
	bool waited;
	bool made_room;
};

/* Returns 0 if it is worth another try. */
static int wait_for_frames(struct vmp_region *region, enum vmp_need need, struct shortage *shortage,
		   int err)
{
	unsigned long evictions = vmp_counter_read(VMP_EVICTIONS);

	if (err == -ENOSPC && !shortage->made_room) {
		shortage->made_room = true;
		vmp_copies_make_room_for(region, need);
		return 0;
	}
	if (err == -ENOSPC && need != VMP_NEED_READ)
		return err;

	/* Losing races for frames is no reason to refuse. */
	if (!shortage->waited || err == -EAGAIN ||
	    (err != -ENOMEM && evictions != shortage->evictions))
		shortage->deadline_ms = vmp_wall_ms() + GIVE_UP_MS;
	shortage->waited = true;
	shortage->evictions = evictions;
	if (vmp_wall_ms() > shortage->deadline_ms)
		return err;
	return vmp_frames_wait_briefly(region);
}

struct vmp_frame *vmp_alloc_frame(struct vmp_region *region, enum vmp_need need)
{
	struct shortage shortage = {};

	for (;;) {
		struct vmp_budget budget = vmp_budget_for(region, need);
		struct vmp_frame *frame;
		int err;

		/* A read looks at every page, if it must, to find a clean one. */
		frame = alloc_within_quota(region, &budget,
				   need == VMP_NEED_READ ? region->resident : VMP_MAX_SKIPPED);
		if (IS_ERR(frame))
			frame = alloc_past_quota(region, need, &budget, PTR_ERR(frame));
		if (!IS_ERR(frame)) {
			vmp_daemon_wake_if_low(region);
			return frame;
		}

		err = wait_for_frames(region, need, &shortage, PTR_ERR(frame));
		if (err)
			return ERR_PTR(err);
	}
}

struct vmp_frame *vmp_alloc_frame_noretry(struct vmp_region *region)
{
	struct vmp_budget budget = vmp_budget_for(region, VMP_NEED_GROWTH);
	struct vmp_frame *frame;

	if (region->rejected.count)
		return NULL;
	frame = alloc_within_quota(region, &budget, 0);
	return IS_ERR(frame) ? NULL : frame;
}
