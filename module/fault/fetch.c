// SPDX-License-Identifier: GPL-2.0
#include <linux/cacheflush.h>
#include <linux/pagemap.h>
#include <linux/psi.h>

#include "base/counters.h"
#include "core/busy.h"
#include "core/cost.h"
#include "core/cow.h"
#include "core/timers.h"
#include "fault/fetch.h"
#include "reclaim/alloc.h"
#include "reclaim/evict.h"
#include "reclaim/room.h"
#include "reclaim/swap_in.h"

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
	if (fetch->folio && !fetch->frame)
		folio_put(fetch->folio);
}

/* A frame that takes nothing from the store is no stall on memory, unless a page has to go. */
static enum vmp_status alloc_frame_for(struct vmp_fetch *fetch, const struct vmp_slot *slot,
				       struct vmp_frame **frame)
{
	struct vmp_region *region = fetch->space->region;

	if (vmp_slot_needs_restoring(slot) || !vmp_account_free_frames(&region->account) ||
	    !vmp_account_is_under_quota(&region->account))
		vmp_fetch_begin_stall(fetch);
	if (vmp_slot_is_hole(slot))
		return vmp_alloc_frame(region, VMP_NEED_GROWTH, frame);
	return vmp_alloc_frame(region, fetch->write ? VMP_NEED_WRITE : VMP_NEED_READ, frame);
}

/* The next sample counts the working set afresh. Until then, this follows its growth. */
static void note_use(struct vmp_region *region, const struct vmp_slot *slot)
{
	if (!vmp_in_window(&region->set, vmp_slot_last_use(slot)))
		vmp_region_set_wss(region, vmp_region_wss(region) + 1);
}

static void touch_frame(struct vmp_fetch *fetch, struct vmp_frame *frame)
{
	struct vmp_region *region = vmp_frame_region(frame);

	fetch->refault = fetch->kind == VMPOLICY_FAULT_MAJOR || vmp_frame_is_unmapped(frame);
	if (fetch->refault)
		vmp_cost_note_refault(region);
	if (fetch->kind != VMPOLICY_FAULT_ZERO)
		vmp_cost_note_reuse(region, vmp_slot_last_use(frame->slot));

	if (frame->state == VMP_FRAME_READAHEAD) {
		vmp_readahead_settle(frame, true);
		region->pff.unrated.faults++;
	} else if (vmp_frame_is_unmapped(frame)) {
		vmp_count(VMP_BUFFER_RESCUES);
		region->reclaim.copy_return.rescues++;
	}

	note_use(region, frame->slot);
	frame->page.last_use = region->set.now;
	vmp_frame_mark_used(frame, true);
	frame->unasked = false;
	frame->incompressible = false;

	vmp_frame_cancel_cleaning(frame);
	if (frame->state != VMP_FRAME_PINNED && frame->state != VMP_FRAME_MLOCKED)
		vmp_frame_set_state(frame, VMP_FRAME_ACTIVE);
}

/**
 * struct fetch_state - what the steps of vmp_fetch_page() pass on to the next
 * @fetch: the request
 * @slot: the page's slot, which is looked up before each step
 * @new: an unbound frame that an earlier step has got
 * @tries: the failures to get memory so far
 * @room: its search for room in the store
 * @done: the request has its answer
 */
struct fetch_state {
	struct vmp_fetch *fetch;
	struct vmp_slot *slot;
	struct vmp_frame *new;
	unsigned int tries;
	struct vmp_room_search room;
	bool done;
};

static struct vmp_frame *take_new_frame(struct fetch_state *state)
{
	struct vmp_frame *frame = state->new;

	state->new = NULL;
	state->fetch->space->region->pff.unrated.faults++;
	return frame;
}

/* A frame that an earlier step has just bound must be touched before the lock is dropped. */
static enum vmp_status use_own_frame(struct fetch_state *state, struct vmp_frame *frame)
{
	struct vmp_cow *cow = vmp_frame_cow(frame);
	struct vmp_fetch *fetch = state->fetch;

	if (frame->busy)
		return vmp_busy_wait(fetch->space->region);
	touch_frame(fetch, frame);
	if (vmp_frame_is_poisoned(frame))
		return VMP_POISONED;

	if (cow && fetch->write) {
		if (!vmp_cow_unshare(frame, &state->new, fetch->replaced == &frame->folio->page))
			return alloc_frame_for(fetch, state->slot, &state->new);
	} else if (cow && !vmp_cow_has_other_owners(cow)) {
		struct vmp_frame *none = NULL;

		/* This spares a parent whose child has gone a second fault for a later write. */
		vmp_cow_unshare(frame, &none, false);
	}
	fetch->frame = frame;
	fetch->folio = frame->folio;
	state->done = true;
	return VMP_OK;
}

/* Returns %VMP_OK if vmp_slot_create() is worth another try, after it has failed with @cause. */
static enum vmp_status prepare_slot_retry(struct fetch_state *state, enum vmp_status cause)
{
	struct vmp_region *region = state->fetch->space->region;

	if (cause == VMP_NO_MEMORY)
		return state->tries++ < ALLOCATION_TRIES ? vmp_busy_wait_briefly(region) : cause;
	return vmp_make_room(region, &state->room) ? VMP_OK : cause;
}

static enum vmp_status fill_new_frame(struct fetch_state *state)
{
	struct vmp_fetch *fetch = state->fetch;
	struct vmp_region *region = fetch->space->region;
	bool hole = vmp_slot_is_hole(state->slot);
	enum vmp_status status;

	if (!state->new)
		return alloc_frame_for(fetch, state->slot, &state->new);
	if (!state->slot) {
		status = vmp_slot_create(fetch->space, fetch->index,
					 vmp_budget_for_metadata(&region->account));
		return status ? prepare_slot_retry(state, status) : VMP_OK;
	}

	status = vmp_swap_in(take_new_frame(state), fetch->space, fetch->index, state->slot,
			     fetch->write);
	if (!status)
		fetch->kind = hole ? VMPOLICY_FAULT_ZERO : VMPOLICY_FAULT_MAJOR;
	if (status == VMP_NO_MEMORY && state->tries++ < ALLOCATION_TRIES)
		return vmp_alloc_wait_for_memory(region);
	return status == VMP_FRAME_BUSY ? VMP_OK : status;
}

static enum vmp_status wait_for_relative(struct vmp_fetch *fetch, struct folio *folio)
{
	int err;

	vmp_fetch_begin_stall(fetch);
	mutex_unlock(&fetch->space->region->lock);
	err = folio_wait_locked_killable(folio);
	mutex_lock(&fetch->space->region->lock);
	return err ? VMP_KILLED : VMP_OK;
}

static void map_from_relative(struct fetch_state *state, struct folio *folio)
{
	struct vmp_space *space = state->fetch->space;
	struct vmp_slot *slot = state->slot;
	struct vmp_copy copy = slot->copy;

	note_use(space->region, slot);
	slot->history.last_use = space->region->set.now;
	WRITE_ONCE(copy.cow->referenced, true);
	copy.in_relative = true;
	vmp_slot_set_copy(space, slot, copy);
	vmp_pagemap_mark_warm(space, state->fetch->index);

	folio_get(folio);
	state->fetch->folio = folio;
	state->done = true;
}

static void bind_new_frame(struct fetch_state *state)
{
	struct vmp_space *space = state->fetch->space;

	vmp_frame_bind(take_new_frame(state), space, state->fetch->index, state->slot);
	vmp_account_update_peaks(&space->region->account);
}

static void copy_from_relative(struct fetch_state *state, struct folio *folio)
{
	struct vmp_space *space = state->fetch->space;
	struct vmp_copy copy = state->slot->copy;
	struct folio *own = state->new->folio;

	copy_page(folio_address(own), folio_address(folio));
	flush_dcache_folio(own);
	folio_set_dirty(own);
	vmp_count(VMP_PAGES_UNSHARED);

	vmp_slot_set_copy(space, state->slot, (struct vmp_copy){});
	vmp_account_uncharge_copy(&space->region->account, &copy);
	vmp_cow_put(space->region->service, copy.cow);
	bind_new_frame(state);
}

/* Takes a step for a page that a fork has shared, and that has no frame in this space. */
static enum vmp_status use_shared_page(struct fetch_state *state, struct vmp_cow *cow)
{
	struct vmp_fetch *fetch = state->fetch;
	enum vmp_status status = VMP_OK;
	enum vmp_cow_place place;
	struct folio *folio;

	place = vmp_cow_find(fetch->space->region->service, cow, &folio);
	if (place == VMP_COW_STORED)
		return fill_new_frame(state);

	if (place == VMP_COW_MOVING)
		status = wait_for_relative(fetch, folio);
	else if (PageHWPoison(&folio->page))
		status = VMP_POISONED;
	/* At another index, as after mremap(), the holder would not find the PTE. */
	else if (place == VMP_COW_HELD && fetch->only_maps && folio->index == fetch->index)
		map_from_relative(state, folio);
	else if (!state->new)
		status = alloc_frame_for(fetch, state->slot, &state->new);
	else if (place == VMP_COW_HELD || (fetch->write && vmp_cow_has_other_owners(cow)))
		copy_from_relative(state, folio);
	else if (vmp_cow_hold(state->new, fetch->space, fetch->index, state->slot, place))
		bind_new_frame(state);
	folio_put(folio);
	return status;
}

static bool may_map_zero_page(const struct vmp_fetch *fetch)
{
	return fetch->only_maps && fetch->space->mm && fetch->space->region->settings.frugal;
}

enum vmp_status vmp_fetch_page(struct vmp_fetch *fetch)
{
	struct fetch_state state = { .fetch = fetch };
	struct vmp_region *region = fetch->space->region;
	enum vmp_status status = VMP_OK;

	vmp_timers_wake(region);
	fetch->kind = VMPOLICY_FAULT_MINOR;
	/* Each step may drop the lock, so the page is looked up again after it. */
	while (!status && !state.done) {
		state.slot = vmp_slot_find(fetch->space, fetch->index);
		if (vmp_slot_frame(state.slot))
			status = use_own_frame(&state, vmp_slot_frame(state.slot));
		else if (vmp_slot_cow(state.slot))
			status = use_shared_page(&state, vmp_slot_cow(state.slot));
		else if (vmp_slot_is_hole(state.slot) && may_map_zero_page(fetch))
			state.done = true;
		else
			status = fill_new_frame(&state);
	}

	if (state.new)
		vmp_frame_free(region, state.new);
	return status;
}

static struct vmp_slot *find_stored(struct vmp_space *space, u32 number, pgoff_t index)
{
	struct vmp_slot *slot;

	slot = space && space->number == number ? vmp_slot_find(space, index) : NULL;
	return vmp_slot_needs_restoring(slot) ? slot : NULL;
}

enum vmp_prefetch_result vmp_prefetch_page(struct vmp_region *region, u32 number, pgoff_t index,
					   enum vmp_frame_state state)
{
	struct vmp_space *space;
	struct vmp_frame *frame;
	enum vmp_status status;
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
	status = vmp_swap_in(frame, space, index, slot, false);
	if (status)
		return status == VMP_FRAME_BUSY ? VMP_PREFETCH_NOT_STORED : VMP_PREFETCH_CORRUPT;
	if (state == VMP_FRAME_ACTIVE) {
		/* The page has not faulted, so the policy must not learn from it as a refault. */
		slot->history.shadow = 0;
		frame->referenced = true;
		frame->unasked = true;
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
