// SPDX-License-Identifier: GPL-2.0
#include "base/counters.h"
#include "core/budget.h"
#include "core/cost.h"
#include "core/rmap.h"
#include "reclaim/daemon.h"
#include "reclaim/evict.h"
#include "reclaim/orphans.h"
#include "reclaim/ram.h"
#include "reclaim/reclaim.h"
#include "reclaim/target.h"
#include "reclaim/watermarks.h"

static void clean_next_frame(struct vmp_region *region)
{
	struct vmp_budget budget = vmp_budget_for(&region->account, VMP_NEED_GROWTH);
	struct vmp_frame *frame;

	frame = list_first_entry(&region->lists.to_clean, struct vmp_frame, copy_link);
	vmp_frame_cancel_cleaning(frame);
	if (frame->busy || !vmp_region_affords_copies(region))
		return;
	/* Cleaning would unmap the page, so one that has come back into use is left alone. */
	if (!vmp_frame_is_unmapped(frame)) {
		vmp_rmap_harvest_frame(frame);
		if (frame->state != VMP_FRAME_ACTIVE || frame->referenced || frame->mlocked)
			return;
	}

	budget.store_only = true;
	if (vmp_evict_clean(frame, &budget) == VMP_OK)
		vmp_count(VMP_PAGES_CLEANED);
	else
		vmp_frame_cancel_cleaning(frame);
}

/* Makes one pass toward the high watermark. Returns false if that is reached, or out of reach. */
static bool make_frames_spare(struct vmp_region *region)
{
	const struct vmp_account *account = &region->account;
	unsigned long buffered = region->lists.buffered.count, freed;
	struct vmp_region *target = NULL;
	struct vmp_budget budget;

	if (vmp_spare_frames(region) >= vmp_watermarks(region).high || region->lists.rejected.count)
		return false;
	vmp_count(VMP_DAEMON_RECLAIMS);

	if (vmp_account_resident(account) + vmp_account_free_frames(account) <
	    vmp_account_quota(account))
		target = vmp_target_select(region);
	if (!target)
		return vmp_evict_refill_buffer(region) && region->lists.buffered.count != buffered;

	budget = vmp_budget_for_target(account, &target->account, VMP_NEED_GROWTH);
	mutex_unlock(&region->lock);
	freed = vmp_target_shrink(target, &budget);
	mutex_lock(&region->lock);
	return freed;
}

static bool call_unlocked(bool (*step)(struct vmp_region *), struct vmp_region *region)
{
	bool more;

	mutex_unlock(&region->lock);
	more = step(region);
	mutex_lock(&region->lock);
	return more;
}

void vmp_daemon_work(struct work_struct *work)
{
	struct vmp_region *region = container_of(work, struct vmp_region, daemon.work.delayed.work);
	struct vmp_task_timer timer = vmp_task_timer_start();
	struct vmp_daemon *daemon = &region->daemon;

	mutex_lock(&region->lock);
	/* Once the last reference has gone, the region's teardown is waiting for this work. */
	while (refcount_read(&region->users)) {
		if (!list_empty(&region->lists.to_clean))
			clean_next_frame(region);
		else if (daemon->wants_trim)
			daemon->wants_trim = vmp_reclaim_trim(region) ||
					     call_unlocked(vmp_ram_trim, region);
		else if (daemon->wants_frames)
			daemon->wants_frames = make_frames_spare(region);
		else if (daemon->wants_orphans)
			daemon->wants_orphans = call_unlocked(vmp_orphans_age, region);
		else
			break;
		if (need_resched()) {
			vmp_cost_add_background(region, &timer);
			vmp_region_cond_resched(region);
		}
	}
	vmp_cost_add_background(region, &timer);
	daemon->awake = false;
	mutex_unlock(&region->lock);
}
