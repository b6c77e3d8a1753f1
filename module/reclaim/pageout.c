// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/signal.h>

#include "core/budget.h"
#include "core/busy.h"
#include "core/rmap.h"
#include "reclaim/evict.h"
#include "reclaim/pageout.h"
#include "reclaim/room.h"

/* MLOCKED and IN_IO frames are tried too, since what held them may have ended. */
static bool may_isolate(const struct vmp_frame *frame)
{
	return frame->state == VMP_FRAME_ACTIVE || frame->state == VMP_FRAME_MLOCKED ||
	       frame->state == VMP_FRAME_IN_IO;
}

static void unmap_chunk(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	struct vmp_frame *frames[VMP_CHUNK_PAGES];
	unsigned int count = 0;
	struct vmp_slot *slot;
	pgoff_t index;

	vmp_for_each_slot(slot, space, index, first, last) {
		struct vmp_frame *frame = vmp_slot_frame(slot);

		if (!frame || !may_isolate(frame))
			continue;
		frame->mlocked = false;
		vmp_rmap_harvest_frame(frame);
		vmp_frame_set_state(frame, VMP_FRAME_ISOLATED);
		frames[count++] = frame;
	}
	vmp_evict_unmap(space->region, frames, count);
}

static enum vmp_status evict_chunk(struct vmp_space *space, pgoff_t index, pgoff_t last)
{
	struct vmp_region *region = space->region;
	struct vmp_room_search room = {};
	struct vmp_slot *slot;

	while ((slot = vmp_slot_next(space, &index, last))) {
		struct vmp_budget budget = vmp_budget_for(&region->account, VMP_NEED_GROWTH);
		struct vmp_frame *frame = vmp_slot_frame(slot);
		enum vmp_status status = VMP_OK;

		if (frame && frame->busy) {
			status = vmp_busy_wait(region);
		} else if (frame && vmp_frame_is_unmapped(frame)) {
			status = vmp_evict_frame(frame, &budget);
			if (!status)
				vmp_frame_free(region, frame);
		} else {
			index++;
		}

		if (status == VMP_STORE_FULL && vmp_make_room(region, &room))
			continue;
		if (status && status != VMP_FRAME_BUSY)
			return status;
	}
	return VMP_OK;
}

enum vmp_status vmp_pageout_range(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	enum vmp_status status = VMP_OK;

	while (!status && vmp_slot_next(space, &first, last)) {
		pgoff_t end = vmp_chunk_last(first, last);

		unmap_chunk(space, first, end);
		if (fatal_signal_pending(current))
			return VMP_KILLED;
		status = evict_chunk(space, first, end);
		first = end + 1;
	}
	return status;
}
