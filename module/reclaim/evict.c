// SPDX-License-Identifier: GPL-2.0
#include "base/counters.h"
#include "base/mlock_drain.h"
#include "base/trace.h"
#include "core/budget.h"
#include "core/busy.h"
#include "core/cost.h"
#include "core/cow.h"
#include "core/policy_host.h"
#include "core/rmap.h"
#include "reclaim/copies.h"
#include "reclaim/evict.h"
#include "reclaim/unevictable.h"
#include "reclaim/watermarks.h"
#include "reclaim/writeout.h"

/* A larger share of the set in one batch would distort the policy. */
#define BATCHES_PER_SET	32

unsigned int vmp_evict_batch_size(const struct vmp_region *region)
{
	return clamp_t(unsigned long, vmp_account_resident(&region->account) / BATCHES_PER_SET, 1,
		       vmp_setting(region, batch));
}

/*
 * Ends the work on a busy frame, which included unmapping it. If the frame is a
 * victim, or has become one meanwhile, this decides which list it goes to.
 */
static void putback_frame(struct vmp_frame *frame, bool mlocked)
{
	vmp_frame_clear_busy(frame);
	if (frame->state != VMP_FRAME_ISOLATED)
		return;

	/* A victim that stays resident must not look like a refault when it rejoins the set. */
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
		if (vmp_frame_is_dirty(frame) && vmp_region_cleans_ahead(vmp_frame_region(frame)))
			vmp_frame_queue_cleaning(frame);
	}
}

/* The batch's reference cannot be told from others, except from a pin or a fault's. */
static bool may_be_in_mlock_batch(const struct vmp_frame *frame)
{
	struct folio *folio = frame->folio;

	return folio_ref_count(folio) > 1 + folio_mapcount(folio) &&
	       !folio_maybe_dma_pinned(folio) && !folio_test_locked(folio);
}

void vmp_evict_unmap(struct vmp_region *region, struct vmp_frame **frames, unsigned int count)
{
	DECLARE_BITMAP(mlocked, VMP_MAX_BATCH) = {};
	unsigned int i, ours = 0;
	bool drain = false;

	for (i = 0; i < count; i++) {
		struct vmp_frame *frame = frames[i];

		/* A busy victim is being cleaned, and the task that does so will put it back. */
		if (frame->busy)
			continue;
		vmp_frame_set_busy(frame);
		if (frame->mlocked)
			putback_frame(frame, true);
		else
			frames[ours++] = frame;
	}

	region->reclaim.unmapping += ours;
	mutex_unlock(&region->lock);
	vmp_rmap_unmap_frames(frames, ours);
	cond_resched();
	/* This check follows the unmapping, so an mlock() that it misses has to fault. */
	for (i = 0; i < ours; i++) {
		if (vmp_rmap_is_mlocked(frames[i]->space, frames[i]->index))
			__set_bit(i, mlocked);
		else
			drain |= may_be_in_mlock_batch(frames[i]);
	}
	if (drain)
		vmp_mlock_drain();
	mutex_lock(&region->lock);
	region->reclaim.unmapping -= ours;

	for (i = 0; i < ours; i++)
		putback_frame(frames[i], test_bit(i, mlocked));
}

unsigned int vmp_evict_refill_buffer(struct vmp_region *region)
{
	struct vmp_frame *frames[VMP_MAX_BATCH];
	unsigned int count;

	if (region->lists.in_io.count || !region->set.count)
		vmp_unevictable_rescan(region);
	count = min_t(unsigned long, vmp_evict_batch_size(region), region->set.count);
	if (!count)
		return 0;
	vmp_policy_refresh(region);
	count = vmp_policy_isolate_victims(region, frames, count);
	vmp_evict_unmap(region, frames, count);
	vmp_daemon_wake_to_clean(region);

	/* A TLB flush is expensive, so it waits until a part of the set has been taken. */
	region->reclaim.victims_since_flush += count;
	if (vmp_setting(region, batch) == 1 ||
	    region->reclaim.victims_since_flush >= region->set.count / BATCHES_PER_SET)
		vmp_rmap_flush(region);
	return count;
}

/* Returns the stale copy of a frame that is about to be cleaned, if that is to be patched. */
static struct vmp_copy take_copy_to_patch(struct vmp_frame *frame, const struct vmp_budget *budget)
{
	if (frame->patchable && !budget->overflow_only && vmp_frame_is_dirty(frame))
		return vmp_frame_give_up_copy(frame);
	vmp_frame_drop_copy(frame);
	return (struct vmp_copy){};
}

enum vmp_status vmp_evict_clean(struct vmp_frame *frame, struct vmp_budget *budget)
{
	struct vmp_region *region = vmp_frame_region(frame);
	bool unmapped = vmp_frame_is_unmapped(frame), mlocked = false, patched = false;
	struct vmp_charge_scope scope = vmp_charge_scope_begin(region);
	struct vmp_copy copy = take_copy_to_patch(frame, budget);
	struct vmp_store *store = vmp_region_store(region);
	const void *page = folio_address(frame->folio);
	enum vmp_status status = VMP_FRAME_HELD;
	bool to_patch = copy.length;

	vmp_frame_cancel_cleaning(frame);
	vmp_frame_set_busy(frame);
	mutex_unlock(&region->lock);

	if (!unmapped) {
		vmp_rmap_unmap_frames(&frame, 1);
		mlocked = vmp_rmap_is_mlocked(frame->space, frame->index);
	}
	if ((unmapped || !vmp_frame_has_other_users(frame)) && !vmp_frame_is_poisoned(frame)) {
		patched = to_patch && vmp_store_patch(store, &copy, page, budget);
		status = patched ? VMP_OK : vmp_writeout_in_scope(region, page, budget, &copy);
	} else {
		vmp_store_drop(store, &copy);
	}
	vmp_charge_scope_end(scope);

	mutex_lock(&region->lock);
	if (to_patch)
		vmp_copy_return_note(&region->reclaim.copy_return, VMP_CLASS_BYTES,
				     patched ? VMP_COPY_PATCHED : VMP_COPY_OUTDATED);
	if (!status) {
		vmp_frame_adopt_copy(frame, &copy);
		frame->written = true;
		region->events.pages_compressed += !!copy.length;
	}
	putback_frame(frame, mlocked);
	return status;
}

/* A relative's fault maps an unmapped frame without taking it off its holder's lists. */
static enum vmp_status rescue_for_relative(struct vmp_frame *frame)
{
	vmp_count(VMP_BUFFER_RESCUES);
	vmp_frame_cancel_cleaning(frame);
	vmp_frame_mark_referenced(frame);
	vmp_frame_set_state(frame, VMP_FRAME_ACTIVE);
	return VMP_FRAME_BUSY;
}

enum vmp_status vmp_evict_frame(struct vmp_frame *frame, struct vmp_budget *budget)
{
	struct vmp_region *region = vmp_frame_region(frame);
	struct vmp_copy copy;

	if (vmp_frame_cow(frame) && vmp_frame_has_other_users(frame))
		return rescue_for_relative(frame);
	if (frame->state == VMP_FRAME_READAHEAD)
		vmp_evict_unused_readahead(frame);
	if (vmp_frame_is_poisoned(frame)) {
		vmp_frame_set_state(frame, VMP_FRAME_IN_IO);
		return VMP_FRAME_HELD;
	}
	if (vmp_frame_is_dirty(frame)) {
		enum vmp_status status = vmp_evict_clean(frame, budget);

		if (status) {
			vmp_count(status == VMP_STORE_FULL ? VMP_SKIPPED_STORE_FULL :
							     VMP_SKIPPED_NO_MEMORY);
			vmp_frame_set_state(frame, VMP_FRAME_REJECTED);
			return status;
		}
	} else if (frame->copy.kind == VMP_COPY_NONE) {
		struct vmp_copy zeroes;

		/* A clean page without a copy has not been written since it was zeroed. */
		vmp_store_write_filled(vmp_region_store(region), &zeroes, 0);
		vmp_frame_adopt_copy(frame, &zeroes);
	}

	copy = frame->copy;
	if (!vmp_frame_cow(frame))
		vmp_frame_unbind(frame);
	else if (!vmp_cow_unbind(frame, true))
		return rescue_for_relative(frame);

	trace_vmpolicy_evict(region->id, frame->index, frame->written, frame->page.age,
			     region->set.now - vmp_slot_last_use(frame->slot), copy.length);
	vmp_budget_note_eviction(budget, &copy, frame->written);
	vmp_copies_note_eviction(frame, &copy);
	vmp_cost_note_eviction(region);
	region->events.evictions++;
	vmp_count(VMP_EVICTIONS);
	return VMP_OK;
}

void vmp_readahead_settle(struct vmp_frame *frame, bool used)
{
	struct vmp_region *region = vmp_frame_region(frame);
	unsigned int pages = 1 + frame->mapped_before;

	frame->mapped_before = 0;
	/* A stream that has ended in a run has still used some of it. */
	for (unsigned int i = 0; i < (used ? pages : 1 + pages / 4); i++)
		vmp_readahead_feedback(&region->readahead, used);
	*(used ? &region->events.readahead_used : &region->events.readahead_unused) += pages;
	vmp_count_add(used ? VMP_READAHEAD_USED : VMP_READAHEAD_UNUSED, pages);
}

void vmp_evict_unused_readahead(struct vmp_frame *frame)
{
	vmp_readahead_settle(frame, false);
	vmp_frame_set_state(frame, VMP_FRAME_BUFFERED);
}
