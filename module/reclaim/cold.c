// SPDX-License-Identifier: GPL-2.0
#include "core/budget.h"
#include "core/cost.h"
#include "core/rmap.h"
#include "reclaim/cold.h"
#include "reclaim/evict.h"

#define CHUNKS_PER_RESCHED	16

static unsigned long frames_over_minimum(const struct vmp_region *region)
{
	unsigned long resident = vmp_account_resident(&region->account);

	return resident - min(resident, vmp_account_minimum(&region->account));
}

static void keep_resident(struct vmp_frame *frame)
{
	vmp_frame_cancel_cleaning(frame);
	vmp_frame_drop_copy(frame);
	/* If the page was the policy's victim, it must not look like a refault now. */
	frame->slot->history.shadow = 0;
	vmp_frame_set_state(frame, VMP_FRAME_ACTIVE);
}

/* Returns false if the store has refused the page. */
static bool evict_if_it_saves_ram(struct vmp_frame *frame, struct vmp_cold_pass *pass,
				  struct vmp_budget *budget)
{
	struct vmp_region *region = vmp_frame_region(frame);
	bool in_window = vmp_in_window(&region->set, frame->page.last_use);
	enum vmp_status status = VMP_OK;

	if (vmp_frame_is_dirty(frame))
		status = vmp_evict_clean(frame, budget);
	if (status) {
		keep_resident(frame);
	} else if (frame->copy.length == PAGE_SIZE) {
		keep_resident(frame);
		frame->incompressible = true;
		/* The attempt has cost as much as an eviction, and counts toward their price. */
		vmp_cost_note_eviction(region);
	} else if (!vmp_evict_frame(frame, budget)) {
		vmp_frame_free(region, frame);
		pass->freed++;
		pass->freed_in_window += in_window;
	}
	return status != VMP_STORE_FULL && status != VMP_NO_MEMORY;
}

/*
 * Faults can refill the buffer meanwhile, so this takes only as many frames as it finds
 * at first. Returns false if the store has refused a page.
 */
static bool empty_buffer(struct vmp_region *region, struct vmp_cold_pass *pass,
			 struct vmp_budget *budget)
{
	struct vmp_frame_list *buffered = &region->lists.buffered;

	for (unsigned long i = buffered->count; i && frames_over_minimum(region); i--) {
		struct vmp_frame *frame = vmp_frame_list_first_not_busy(buffered);

		if (frame && !evict_if_it_saves_ram(frame, pass, budget))
			return false;
	}
	return true;
}

static bool is_victim(const struct vmp_frame *frame, const struct vmp_cold_pass *pass)
{
	return frame && frame->state == VMP_FRAME_ACTIVE &&
	       vmp_frame_is_cold(frame, pass->coldness);
}

static void isolate_frame(struct vmp_frame *frame)
{
	const struct vmp_set *set = &vmp_frame_region(frame)->set;

	/* A page that was restored with the working set, and never touched, has left that. */
	if (frame->unasked && vmp_in_window(set, frame->page.last_use))
		frame->page.last_use = set->now - set->tau;
	vmp_frame_set_state(frame, VMP_FRAME_ISOLATED);
}

/* Returns true if it has unmapped any page, for which it drops region->lock. */
static bool unmap_cold_pages(struct vmp_space *space, struct vmp_chunk *chunk,
			     struct vmp_cold_pass *pass)
{
	unsigned long most = frames_over_minimum(space->region);
	pgoff_t first = pass->cursor.index;
	struct vmp_frame *frames[VMP_CHUNK_PAGES];
	bool harvested = false;
	unsigned int count = 0;

	for (unsigned int i = 0; i < VMP_CHUNK_PAGES && count < min(most, pass->left); i++) {
		struct vmp_frame *frame = vmp_slot_frame(&chunk->slots[i]);

		/* The page may have been used while earlier chunks were compressed. */
		if (!harvested && is_victim(frame, pass)) {
			vmp_rmap_harvest(space, chunk->slots, first, first + VMP_CHUNK_PAGES - 1);
			harvested = true;
		}
		if (is_victim(frame, pass)) {
			isolate_frame(frame);
			frames[count++] = frame;
		}
	}
	pass->left -= count;
	if (count)
		vmp_evict_unmap(space->region, frames, count);
	return count;
}

bool vmp_reclaim_cold(struct vmp_region *region, struct vmp_cold_pass *pass)
{
	struct vmp_budget budget = vmp_budget_for(&region->account, VMP_NEED_GROWTH);
	unsigned long chunks = 0;
	struct vmp_space *space;
	struct vmp_chunk *chunk;

	budget.store_only = true;
	budget.ceiling = min(budget.ceiling, vmp_param(store_size) / 4 * 3);
	if (!vmp_budget_has_room(&budget, &region->account) || !empty_buffer(region, pass, &budget))
		return false;

	vmp_for_each_warm_chunk(chunk, space, pass->cursor, region) {
		/* Once the last reference has gone, the region's teardown is waiting for this. */
		if (!refcount_read(&region->users))
			break;
		if (unmap_cold_pages(space, chunk, pass) && !empty_buffer(region, pass, &budget))
			break;
		if (!pass->left)
			return true;
		if (++chunks % CHUNKS_PER_RESCHED == 0)
			vmp_region_cond_resched(region);
	}
	return false;
}
