// SPDX-License-Identifier: GPL-2.0
#include "core/budget.h"
#include "core/cow.h"
#include "reclaim/evict.h"
#include "reclaim/spill.h"
#include "reclaim/swap_in.h"
#include "reclaim/target.h"

static bool is_in_packer(struct vmp_region *region, const struct vmp_slot *slot)
{
	if (!vmp_slot_needs_restoring(slot))
		return false;
	if (vmp_slot_cow(slot))
		return vmp_cow_peek_copy(region->service, vmp_slot_cow(slot)).length;
	return slot->copy.length;
}

/* Moves the cursor to the next page in the packer. At the end it goes back, and returns NULL. */
static struct vmp_slot *seek(struct vmp_region *region, struct vmp_space **space)
{
	struct vmp_cursor *cursor = &region->reclaim.spilled_to;
	struct vmp_slot *slot;

	while ((slot = vmp_slot_from(region, cursor, space)) && !is_in_packer(region, slot)) {
		cursor->index++;
		cond_resched();
	}
	return slot;
}

static bool get_frame(struct vmp_region *region, struct vmp_frame **frame)
{
	const gfp_t gfp = __GFP_NORETRY | __GFP_NOMEMALLOC | __GFP_NOWARN;
	enum vmp_status status = vmp_frame_new(region, true, gfp, frame);
	struct vmp_budget budget = vmp_budget_whole_store();

	if (status != VMP_POOL_FULL)
		return !status;
	mutex_unlock(&region->lock);
	vmp_target_shrink_any(NULL, &budget);
	mutex_lock(&region->lock);
	return !vmp_frame_new(region, true, gfp, frame);
}

/* The page passes through a frame, since only a busy frame keeps others away without the lock. */
static bool spill_next_page(struct vmp_region *region, struct vmp_budget *budget)
{
	struct vmp_space *space;
	struct vmp_frame *frame;
	struct vmp_slot *slot;

	/* A search that has found nothing is not repeated until the region has stored a page. */
	if (region->reclaim.spill_waits_for > region->events.pages_compressed ||
	    !get_frame(region, &frame))
		return false;
	slot = seek(region, &space) ?: seek(region, &space);
	if (!slot) {
		region->reclaim.spill_waits_for = region->events.pages_compressed + 1;
		vmp_frame_free(region, frame);
		return false;
	}
	if (vmp_swap_in(frame, space, region->reclaim.spilled_to.index++, slot, false))
		return false;

	vmp_frame_drop_copy(frame);
	vmp_frame_set_state(frame, VMP_FRAME_BUFFERED);
	if (vmp_evict_frame(frame, budget))
		return false;
	vmp_frame_free(region, frame);
	return true;
}

unsigned long vmp_spill(struct vmp_region *region, unsigned long count)
{
	struct vmp_budget budget = { .overflow_only = true };
	unsigned long moved = 0;

	mutex_lock(&region->lock);
	while (moved < count && spill_next_page(region, &budget))
		moved++;
	mutex_unlock(&region->lock);
	return moved;
}
