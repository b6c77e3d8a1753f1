// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/signal.h>

#include "base/counters.h"
#include "core/busy.h"
#include "reclaim/alloc.h"
#include "reclaim/evict.h"
#include "reclaim/orphans.h"
#include "reclaim/ram.h"
#include "reclaim/reclaim.h"
#include "reclaim/room.h"
#include "reclaim/target.h"
#include "reclaim/watermarks.h"
#include "reclaim/writeout.h"

/* An allocation fails once a shortage has lasted this long without any eviction. */
#define GIVE_UP_MS	750
/* Other tasks may take the memory that a wait has found, but hardly so many times. */
#define MEMORY_WAITS	16
/* A fault in a service that is past its budget trims it by at most so many batches. */
#define RAM_TRIMS	8

/**
 * struct alloc_context - the state of one allocation
 * @region: the region to charge
 * @need: what the frame is for
 * @budget: how far the present attempt may fill the store
 * @max_skipped: how many of the region's pages that attempt may pass over
 * @frame: the result
 * @room: its search for room in the store
 * @memory_waits: how often it has waited for memory for overflow
 * @waited: the allocation has slept, so the next two fields are valid
 * @deadline_ms: the wall time at which it gives up
 * @evictions: the module's count of evictions when it last went to sleep
 */
struct alloc_context {
	struct vmp_region *region;
	enum vmp_need need;
	struct vmp_budget budget;
	unsigned long max_skipped;
	struct vmp_frame *frame;
	struct vmp_room_search room;
	unsigned int memory_waits;
	bool waited;
	s64 deadline_ms;
	unsigned long evictions;
};

static bool wants_more_frames(const struct vmp_region *region)
{
	const struct vmp_pff_state *pff = &region->pff;

	return vmp_service_ignores_pff(region->service) ||
	       vmp_fault_rate_exceeds(&pff->unrated, pff->fault_rate, vmp_param(pff_high),
				      vmp_param(tick_ms));
}

/*
 * Under PFF, a region that faults fast raises its own quota while there are free
 * frames. If it waited for the balancer's next round, a program that is starting
 * up would page beside an empty pool. Returns true if there is room for a frame now.
 */
static bool grow_quota(struct vmp_region *region)
{
	const struct vmp_account *account = &region->account;
	unsigned long quota = vmp_account_quota(account), limit = vmp_account_limit(account);
	unsigned long resident = vmp_account_resident(account), free;

	if (!vmp_account_free_frames(account) || vmp_param(allocation) != VMP_ALLOCATION_PFF ||
	    quota >= limit || region->suspension.blocked || region->pff.growth_blocked ||
	    !wants_more_frames(region))
		return false;

	free = vmp_target_unreserved_frames(region);
	if (!free) {
		region->pff.growth_blocked = true;
		return false;
	}
	quota = min3(max(quota + quota / 8, resident) + 1, resident + free, limit);
	vmp_region_set_quota(region, quota);
	return vmp_account_is_under_quota(account);
}

static enum vmp_status take_free_frame(struct alloc_context *ac, gfp_t gfp)
{
	return vmp_frame_new(ac->region, ac->budget.insists, gfp | __GFP_NOWARN, &ac->frame);
}

/* A region under its minimum gets a frame all the same, and the others are trimmed for it. */
static enum vmp_status take_frame_within_ram(struct alloc_context *ac, gfp_t gfp)
{
	const struct vmp_account *account = &ac->region->account;

	if (vmp_service_spare_pages(account->service) <= 0 &&
	    vmp_account_resident(account) >=
	    vmp_frame_lists_held(&ac->region->lists) + vmp_account_minimum(account))
		return VMP_POOL_FULL;
	return take_free_frame(ac, gfp);
}

/* Reusing a frame adds to the store, so a service can pass its budget without taking any. */
static void trim_service(struct vmp_region *region)
{
	mutex_unlock(&region->lock);
	for (int i = 0; i < RAM_TRIMS && vmp_ram_trim(region); i++)
		;
	mutex_lock(&region->lock);
}

/* The target's frames go to the pool, where another region may get them first. */
static bool alloc_from_target(struct alloc_context *ac)
{
	struct vmp_region *target = vmp_target_select(ac->region);
	struct vmp_budget budget;

	if (!target)
		return false;
	budget = vmp_budget_for_target(&ac->region->account, &target->account, ac->need);
	mutex_unlock(&ac->region->lock);
	vmp_target_shrink(target, &budget);
	vmp_count(VMP_DIRECT_RECLAIMS);
	mutex_lock(&ac->region->lock);
	return take_frame_within_ram(ac, 0) == VMP_OK;
}

/* Orphans are in no quota, so they would otherwise make the region evict pages in use. */
static bool alloc_from_orphans(struct alloc_context *ac)
{
	unsigned long freed;

	if (!READ_ONCE(ac->region->service->orphan_count))
		return false;
	mutex_unlock(&ac->region->lock);
	freed = vmp_orphans_evict(ac->region, 1, &ac->budget);
	mutex_lock(&ac->region->lock);
	return freed && take_frame_within_ram(ac, 0) == VMP_OK;
}

/*
 * Victims that another task is unmapping count as buffered. Otherwise tasks would unmap
 * side by side, and make each other flush the TLBs for every page.
 */
static bool buffer_is_low(const struct vmp_region *region)
{
	return region->lists.buffered.count + region->reclaim.unmapping <= vmp_watermarks(region).min;
}

static enum vmp_status reuse_own_frame(struct alloc_context *ac)
{
	struct vmp_region *region = ac->region;
	enum vmp_status status;

	/*
	 * Unmapping is cheapest here, on the CPU whose TLB has the pages. Doing
	 * it before the buffer is empty gives the daemon time to clean them.
	 */
	if (buffer_is_low(region) && !region->lists.rejected.count &&
	    vmp_evict_refill_buffer(region))
		vmp_count(VMP_DIRECT_RECLAIMS);

	status = vmp_reclaim_frame(region, &ac->budget, ac->max_skipped, &ac->frame);
	if (!status)
		vmp_frame_move_to_local_node(region, ac->frame);
	return status;
}

/* Tries what the quota and the scope allow. A failure is that of vmp_reclaim_frame(). */
static enum vmp_status alloc_within_quota(struct alloc_context *ac)
{
	struct vmp_region *region = ac->region;
	enum vmp_status status;

	if (vmp_service_is_past_ram(region->service))
		trim_service(region);
	if (vmp_account_resident(&region->account) < vmp_region_allowance(region) ||
	    grow_quota(region)) {
		/* If the system or the cgroup is short, paging is better than the OOM killer. */
		status = take_frame_within_ram(ac, __GFP_NORETRY);
		if (!status)
			return VMP_OK;
		if (status == VMP_POOL_FULL &&
		    (alloc_from_orphans(ac) || (buffer_is_low(region) && alloc_from_target(ac))))
			return VMP_OK;
	}
	return reuse_own_frame(ac);
}

static bool may_take_free_frame(const struct vmp_region *region)
{
	const struct vmp_account *account = &region->account;

	if (vmp_account_resident(account) >= vmp_account_limit(account) ||
	    vmp_service_spare_pages(account->service) <= 0)
		return false;
	return vmp_account_is_under_quota(account) || vmp_target_unreserved_frames(region);
}

/* Frames that are neither held nor in the policy's set are being filled or evicted. */
static bool has_frames_in_flight(const struct vmp_region *region)
{
	return vmp_account_resident(&region->account) >
	       vmp_frame_lists_held(&region->lists) + region->set.count;
}

/*
 * The region could evict none of its own pages, because of @cause. Rather than
 * fail, it takes a free frame past its quota. Unless it is merely growing into a
 * full store, it may also pass its limit, and take other regions' frames.
 */
static enum vmp_status alloc_past_quota(struct alloc_context *ac, enum vmp_status cause)
{
	bool urgent = cause != VMP_STORE_FULL || ac->need == VMP_NEED_READ;
	struct vmp_region *region = ac->region;
	enum vmp_status status;

	if (cause == VMP_FRAME_HELD && has_frames_in_flight(region))
		return VMP_FRAME_BUSY;
	if (!urgent && !may_take_free_frame(region))
		return cause;

	status = take_free_frame(ac, 0);
	if (status != VMP_POOL_FULL)
		return status;
	if (!urgent)
		return cause;

	mutex_unlock(&region->lock);
	vmp_target_shrink_any(region, &ac->budget);
	mutex_lock(&region->lock);
	status = take_free_frame(ac, 0);
	if (status != VMP_POOL_FULL)
		return status;
	return ac->budget.full && !ac->budget.insists ? VMP_STORE_FULL : cause;
}

/* Returns %VMP_OK if another attempt is worth making, after one has failed because of @cause. */
static enum vmp_status wait_for_frames(struct alloc_context *ac, enum vmp_status cause)
{
	unsigned long evictions = vmp_counter_read(VMP_EVICTIONS);

	/* For a read the copies stay, since it relies on clean frames. */
	if (cause == VMP_STORE_FULL && ac->need != VMP_NEED_READ)
		return vmp_make_room(ac->region, &ac->room) ? VMP_OK : cause;

	/* While frames are moving, this task is only losing races, which is no reason to fail. */
	if (!ac->waited || cause == VMP_FRAME_BUSY ||
	    (cause != VMP_NO_MEMORY && evictions != ac->evictions))
		ac->deadline_ms = vmp_wall_ms() + GIVE_UP_MS;
	else if (vmp_wall_ms() > ac->deadline_ms)
		return cause;
	ac->waited = true;
	ac->evictions = evictions;
	return vmp_busy_wait_briefly(ac->region);
}

enum vmp_status vmp_alloc_wait_for_memory(struct vmp_region *region)
{
	bool found;

	mutex_unlock(&region->lock);
	found = vmp_writeout_wait_for_memory(region);
	mutex_lock(&region->lock);
	if (fatal_signal_pending(current))
		return VMP_KILLED;
	return found ? VMP_OK : VMP_NO_MEMORY;
}

enum vmp_status vmp_alloc_frame(struct vmp_region *region, enum vmp_need need,
				struct vmp_frame **frame)
{
	struct alloc_context ac = { .region = region, .need = need };
	enum vmp_status status;

	for (;;) {
		ac.budget = vmp_budget_for_fault(&region->account, need);
		/* A read must not fail, so it may look at every page to find a clean one. */
		ac.max_skipped = need == VMP_NEED_READ ? vmp_account_resident(&region->account) :
							 VMP_MAX_SKIPPED;
		status = alloc_within_quota(&ac);
		/* This comes first, or a cgroup that is full would get frames past its limit. */
		if (status && ac.budget.overflow_failed && ac.memory_waits++ < MEMORY_WAITS) {
			status = vmp_alloc_wait_for_memory(region);
			if (!status)
				continue;
			if (status == VMP_KILLED)
				return status;
		}
		if (status)
			status = alloc_past_quota(&ac, status);
		if (!status)
			break;

		status = wait_for_frames(&ac, status);
		if (status)
			return status;
	}
	vmp_daemon_wake_if_low(region);
	*frame = ac.frame;
	return VMP_OK;
}

struct vmp_frame *vmp_alloc_frame_noretry(struct vmp_region *region)
{
	struct alloc_context ac = {
		.region = region,
		.need = VMP_NEED_GROWTH,
		.budget = vmp_budget_for(&region->account, VMP_NEED_GROWTH),
	};

	if (region->lists.rejected.count || alloc_within_quota(&ac))
		return NULL;
	return ac.frame;
}
