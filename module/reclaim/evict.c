// SPDX-License-Identifier: GPL-2.0
/*
 * A page leaves in three steps, and a fault can call it back between any two:
 * it is unmapped into the buffer, it is cleaned, and its frame is taken.
 * Unmapping and compressing run without the region's lock, on busy frames.
 */
#include "base/counters.h"
#include "base/trace.h"
#include "core/budget.h"
#include "core/policy_host.h"
#include "core/rmap.h"
#include "fault/fetch.h"
#include "fault/pin.h"
#include "reclaim/copies.h"
#include "reclaim/daemon.h"
#include "reclaim/evict.h"

/* A larger share of the set in one batch would distort the policy. */
#define BATCHES_PER_SET	32

unsigned int vmp_reclaim_batch(const struct vmp_region *region)
{
	return clamp_t(unsigned long, READ_ONCE(region->resident) / BATCHES_PER_SET, 1,
		       vmp_setting(region, batch));
}

/* Each call costs a TLB flush, so neighbours share one. */
static void unmap_in_runs(struct vmp_frame **frames, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++) {
		struct vmp_space *space = frames[i]->space;
		pgoff_t first = frames[i]->index, last = first;

		if (!folio_mapped(frames[i]->folio))
			continue;
		for (; i + 1 < count && frames[i + 1]->space == space; i++) {
			if (frames[i + 1]->index == last + 1)
				last++;
			else if (frames[i + 1]->index == first - 1)
				first--;
			else
				break;
		}
		vmp_rmap_unmap(space, first, last);
	}
}

/* Ends a frame's busy spell. One that is LEAVING has been unmapped during it. */
static void putback_frame(struct vmp_frame *frame, bool mlocked)
{
	vmp_frame_clear_busy(frame);
	if (frame->state != VMP_FRAME_ISOLATED)
		return;

	if (mlocked || vmp_frame_has_other_users(frame))
		frame->slot->history.shadow = 0;

	if (mlocked) {
		vmp_count(VMP_SKIPPED_LOCKED);
		vmp_frame_set_state(frame, VMP_FRAME_MLOCKED);
	} else if (vmp_frame_has_other_users(frame)) {
		vmp_count(VMP_SKIPPED_IO);
		vmp_frame_set_state(frame, VMP_FRAME_IN_IO);
	} else {
		vmp_frame_set_state(frame, VMP_FRAME_BUFFERED);
		if (vmp_frame_is_dirty(frame) && vmp_cleans_ahead())
			vmp_frame_queue_cleaning(frame);
	}
}

void vmp_evict_unmap(struct vmp_region *region, struct vmp_frame **frames, unsigned int count)
{
	DECLARE_BITMAP(mlocked, VMP_MAX_BATCH) = {};
	unsigned int i, ours = 0;

	for (i = 0; i < count; i++) {
		struct vmp_frame *frame = frames[i];

		/* It is being cleaned, and whoever does that will settle it. */
		if (frame->busy)
			continue;
		vmp_frame_set_busy(frame);
		if (frame->mlocked)
			putback_frame(frame, true);
		else
			frames[ours++] = frame;
	}

	mutex_unlock(&region->lock);
	unmap_in_runs(frames, ours);
	cond_resched();
	/* Asked afterwards: an mlock() that comes later still has to fault. */
	for (i = 0; i < ours; i++)
		if (vmp_rmap_is_mlocked(frames[i]->space, frames[i]->index))
			__set_bit(i, mlocked);
	mutex_lock(&region->lock);

	for (i = 0; i < ours; i++)
		putback_frame(frames[i], test_bit(i, mlocked));
}

unsigned int vmp_evict_refill_buffer(struct vmp_region *region)
{
	struct vmp_frame *frames[VMP_MAX_BATCH];
	unsigned int count;

	if (region->in_io.count || !region->set.count)
		vmp_unevictable_rescan(region);
	count = min_t(unsigned long, vmp_reclaim_batch(region), region->set.count);
	if (!count)
		return 0;
	vmp_policy_refresh(region);
	for (unsigned int i = 0; i < count; i++) {
		frames[i] = vmp_frame_isolate_victim(region);
		if (region->probed != frames[i])
			vmp_rmap_harvest_frame(frames[i]);
	}
	/* A flush is dear, and a few more victims of a large set hardly move the hand. */
	if (vmp_setting(region, batch) == 1 ||
	    region->victims_since_flush >= region->set.count / BATCHES_PER_SET)
		vmp_rmap_flush(region);
	vmp_evict_unmap(region, frames, count);
	vmp_daemon_wake_to_clean(region);
	return count;
}

int vmp_evict_clean(struct vmp_frame *frame, struct vmp_budget *budget)
{
	struct vmp_region *region = vmp_frame_region(frame);
	bool unmapped = vmp_frame_is_unmapped(frame), mlocked = false;
	struct vmp_copy copy;
	int err = -EBUSY;

	vmp_frame_drop_copy(frame);
	vmp_frame_cancel_cleaning(frame);
	vmp_frame_set_busy(frame);
	mutex_unlock(&region->lock);

	if (!unmapped) {
		unmap_in_runs(&frame, 1);
		mlocked = vmp_rmap_is_mlocked(frame->space, frame->index);
	}
	if ((unmapped || !vmp_frame_has_other_users(frame)) && !vmp_frame_is_poisoned(frame))
		err = vmp_store_write(&copy, folio_address(frame->folio), budget);

	mutex_lock(&region->lock);
	if (!err) {
		vmp_frame_adopt_copy(frame, &copy);
		frame->written = true;
		region->events.pages_compressed += !!copy.length;
	}
	putback_frame(frame, mlocked);
	return err;
}

int vmp_evict_frame(struct vmp_frame *frame, struct vmp_budget *budget)
{
	struct vmp_region *region = vmp_frame_region(frame);

	if (frame->state == VMP_FRAME_READAHEAD)
		vmp_evict_unused_readahead(frame);
	if (vmp_frame_is_poisoned(frame)) {
		vmp_frame_set_state(frame, VMP_FRAME_IN_IO);
		return -EBUSY;
	}
	if (vmp_frame_is_dirty(frame)) {
		int err = vmp_evict_clean(frame, budget);

		if (err) {
			vmp_count(err == -ENOSPC ? VMP_SKIPPED_STORE_FULL : VMP_SKIPPED_NO_MEMORY);
			vmp_frame_set_state(frame, VMP_FRAME_REJECTED);
			return err;
		}
	} else if (frame->copy.kind == VMP_COPY_NONE) {
		struct vmp_copy zeroes;

		vmp_store_write_filled(&zeroes, 0);
		vmp_frame_adopt_copy(frame, &zeroes);
	}

	trace_vmpolicy_evict(region, frame);
	vmp_copies_note_eviction(frame);
	vmp_frame_unbind(frame);
	region->events.evictions++;
	vmp_count(VMP_EVICTIONS);
	return 0;
}

static struct vmp_frame *first_not_busy(struct vmp_frame_list *queue)
{
	struct vmp_frame *frame;

	list_for_each_entry(frame, &queue->frames, page.link)
		if (!frame->busy)
			return frame;
	return NULL;
}

struct vmp_frame *vmp_reclaim_frame(struct vmp_region *region, struct vmp_budget *budget,
				    unsigned long max_skipped)
{
	bool retry_rejected = !budget->full;
	int worst = region->rejected.count ? -ENOSPC : -EBUSY;
	unsigned long passed = 0;

	while (passed <= max_skipped) {
		struct vmp_frame *frame = retry_rejected ? first_not_busy(&region->rejected) : NULL;
		int err;

		frame = frame ?: first_not_busy(&region->buffer);
		if (!frame && vmp_evict_refill_buffer(region)) {
			passed += !first_not_busy(&region->buffer);
			continue;
		}
		frame = frame ?: first_not_busy(&region->ahead);
		if (!frame)
			break;

		err = vmp_evict_frame(frame, budget);
		if (!err)
			return frame;
		worst = err;
		retry_rejected = false;
		passed++;
	}
	return ERR_PTR(worst);
}

long vmp_reclaim_to_pool(struct vmp_region *region, unsigned long count, unsigned long floor,
			 struct vmp_budget *budget)
{
	unsigned long freed;

	for (freed = 0; freed < count && region->resident > floor + region->reclaiming; freed++) {
		struct vmp_frame *frame;

		region->reclaiming++;
		frame = vmp_reclaim_frame(region, budget, VMP_MAX_SKIPPED);
		region->reclaiming--;
		if (IS_ERR(frame))
			return freed ?: PTR_ERR(frame);
		vmp_frame_free(region, frame);
	}
	return freed;
}

bool vmp_reclaim_trim(struct vmp_region *region)
{
	struct vmp_budget budget = vmp_budget_for(region, VMP_NEED_GROWTH);

	/* Without room in the store, this would only unmap pages that must stay. */
	if (region->rejected.count && (budget.full || vmp_store_usage() > budget.ceiling))
		return false;
	return vmp_reclaim_to_pool(region, VMP_MAX_BATCH, READ_ONCE(region->quota), &budget) > 0;
}
