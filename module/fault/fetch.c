// SPDX-License-Identifier: GPL-2.0
#include <linux/cacheflush.h>
#include <linux/psi.h>

#include "base/counters.h"
#include "core/busy.h"
#include "core/timers.h"
#include "fault/fetch.h"
#include "reclaim/alloc.h"
#include "reclaim/copies.h"

/* A fault fails after so many attempts to allocate a chunk of the page map, or to read swap. */
#define ALLOCATION_TRIES	64

void vmp_fetch_begin_stall(struct vmp_fetch *fetch)
{
	if (!fetch->stalled)
		psi_memstall_enter(&fetch->psi_flags);
	fetch->stalled = true;
}

void vmp_fetch_done(struct vmp_fetch *fetch)
{
	if (fetch->stalled)
		psi_memstall_leave(&fetch->psi_flags);
	fetch->stalled = false;
}

/*
 * Binds a frame to a slot that has none, and fills it from the store or with
 * zeroes. Drops and retakes region->lock. On failure the frame is freed.
 */
static enum vmp_status vmp_frame_swap_in(struct vmp_frame *frame, struct vmp_space *space,
					 pgoff_t index, struct vmp_slot *slot, bool write)
{
	struct vmp_region *region = space->region;
	void *page = folio_address(frame->folio);
	bool hole = vmp_slot_is_hole(slot);
	enum vmp_status status = VMP_OK;

	if (hole) {
		/* A new page starts outside the window, so that its first use adds to the wss. */
		slot->history = (struct vmp_history){ region->set.now - region->set.tau };
		vmp_account_charge(&region->account, VMP_USAGE_TOUCHED, 1);
	}
	vmp_frame_bind(frame, space, index, slot);
	vmp_account_update_peaks(&region->account);

	vmp_frame_set_busy(frame);
	mutex_unlock(&region->lock);
	if (hole)
		clear_page(page);
	else
		status = vmp_store_read(&frame->copy, page);
	/* On arm64, a reused frame would otherwise pass for being in step with the I-cache. */
	flush_dcache_folio(frame->folio);
	mutex_lock(&region->lock);
	vmp_frame_clear_busy(frame);

	if (status) {
		vmp_frame_unbind(frame);
		vmp_frame_free(region, frame);
	} else if (!hole) {
		region->events.pages_restored++;
		vmp_count(VMP_PAGES_RESTORED);
		vmp_copies_note_restore(frame, write);
	}
	return status;
}

/* Returns %VMP_OK if vmp_slot_create() is worth another try, after it has failed with @cause. */
static enum vmp_status prepare_slot_retry(struct vmp_region *region, enum vmp_status cause,
					  unsigned int tries)
{
	if (cause == VMP_NO_MEMORY)
		return tries < ALLOCATION_TRIES ? vmp_busy_wait_briefly(region) : cause;
	if (tries)
		return cause;
	vmp_copies_make_room_for(region, VMP_NEED_GROWTH);
	return VMP_OK;
}

/* A first touch is no stall on memory, unless a page has to be evicted for it. */
static enum vmp_status alloc_frame_for(struct vmp_fetch *fetch, const struct vmp_slot *slot,
				       struct vmp_frame **frame)
{
	struct vmp_region *region = fetch->space->region;

	if (vmp_slot_is_hole(slot)) {
		if (!vmp_pool_free() || !vmp_account_is_under_quota(&region->account))
			vmp_fetch_begin_stall(fetch);
		return vmp_alloc_frame(region, VMP_NEED_GROWTH, frame);
	}
	vmp_fetch_begin_stall(fetch);
	return vmp_alloc_frame(region, fetch->write ? VMP_NEED_WRITE : VMP_NEED_READ, frame);
}

enum vmp_status vmp_fetch_page(struct vmp_fetch *fetch, struct vmp_frame **frame)
{
	struct vmp_space *space = fetch->space;
	struct vmp_region *region = space->region;
	enum vmp_status status = VMP_OK;
	struct vmp_frame *new = NULL;
	unsigned int tries = 0;

	vmp_timers_wake(region);
	/* Each step may drop the lock, so the page is looked up again after it. */
	while (!status) {
		struct vmp_slot *slot = vmp_slot_find(space, fetch->index);

		if (vmp_slot_is_busy(slot)) {
			status = vmp_busy_wait(region);
		} else if (vmp_slot_frame(slot)) {
			fetch->kind = VMPOLICY_FAULT_MINOR;
			*frame = vmp_slot_frame(slot);
			break;
		} else if (!new) {
			status = alloc_frame_for(fetch, slot, &new);
		} else if (!slot) {
			status = vmp_slot_create(space, fetch->index,
						 vmp_budget_for_metadata(&region->account));
			if (status)
				status = prepare_slot_retry(region, status, tries++);
		} else {
			fetch->kind = vmp_slot_is_hole(slot) ? VMPOLICY_FAULT_ZERO :
							       VMPOLICY_FAULT_MAJOR;
			region->pff.unrated.faults++;
			*frame = new;
			status = vmp_frame_swap_in(new, space, fetch->index, slot, fetch->write);
			if (status != VMP_NO_MEMORY || tries++ >= ALLOCATION_TRIES)
				return status;
			new = NULL;
			status = vmp_alloc_wait_for_memory(region);
		}
	}

	if (new)
		vmp_frame_free(region, new);
	return status;
}

void vmp_fetch_touch(struct vmp_frame *frame)
{
	struct vmp_region *region = vmp_frame_region(frame);

	if (frame->state == VMP_FRAME_READAHEAD) {
		vmp_readahead_feedback(&region->readahead, true);
		region->events.readahead_used++;
		vmp_count(VMP_READAHEAD_USED);
		region->pff.unrated.faults++;
	} else if (vmp_frame_is_unmapped(frame)) {
		vmp_count(VMP_BUFFER_RESCUES);
	}

	/* The next sample counts the working set afresh. Until then, this follows its growth. */
	if (!frame->used && !vmp_in_window(&region->set, frame->page.last_use))
		vmp_region_set_wss(region, vmp_region_wss(region) + 1);
	frame->page.last_use = region->set.now;
	frame->referenced = true;
	frame->used = true;

	vmp_frame_cancel_cleaning(frame);
	if (frame->state != VMP_FRAME_PINNED && frame->state != VMP_FRAME_MLOCKED)
		vmp_frame_set_state(frame, VMP_FRAME_ACTIVE);
}

static struct vmp_slot *find_stored(struct vmp_space *space, u32 number, pgoff_t index)
{
	struct vmp_slot *slot;

	slot = space && space->number == number ? vmp_slot_find(space, index) : NULL;
	return vmp_slot_is_stored(slot) ? slot : NULL;
}

enum vmp_prefetch_result vmp_prefetch_page(struct vmp_region *region, u32 number, pgoff_t index,
					   enum vmp_frame_state state)
{
	struct vmp_space *space;
	struct vmp_frame *frame;
	struct vmp_slot *slot;

	if (!find_stored(vmp_space_from(region, number), number, index))
		return VMP_PREFETCH_NOT_STORED;
	vmp_timers_wake(region);
	frame = vmp_alloc_frame_noretry(region);
	if (!frame)
		return VMP_PREFETCH_NO_FRAME;

	space = vmp_space_from(region, number);
	slot = find_stored(space, number, index);
	if (!slot) {
		vmp_frame_free(region, frame);
		return VMP_PREFETCH_NOT_STORED;
	}
	if (vmp_frame_swap_in(frame, space, index, slot, false))
		return VMP_PREFETCH_CORRUPT;
	if (state == VMP_FRAME_ACTIVE) {
		/* The page has not faulted, so the policy must not learn from it as a refault. */
		slot->history.shadow = 0;
		frame->referenced = true;
		/*
		 * A page in the window keeps its time of last use. If every
		 * resumption renewed that, the working set of a region that runs
		 * in short turns would never lose a page.
		 */
		if (!vmp_in_window(&region->set, frame->page.last_use))
			frame->page.last_use = region->set.now;
	}
	vmp_frame_set_state(frame, state);
	return VMP_PREFETCH_RESTORED;
}
