// SPDX-License-Identifier: GPL-2.0
#include "base/counters.h"
#include "base/trace.h"
#include "fault/fetch.h"
#include "fault/working_set.h"

#define PAGES_PER_FAULT	32

/* Pages within the window keep their chunks warm, so the others need not be searched. */
static bool find_stored_in_window(struct vmp_region *region, struct vmp_cursor *cursor)
{
	struct vmp_space *space;
	struct vmp_chunk *chunk;

	while ((chunk = vmp_warm_chunk_from(region, cursor, &space))) {
		do {
			struct vmp_slot *slot = &chunk->slots[cursor->index % VMP_CHUNK_PAGES];

			if (vmp_slot_is_stored(slot) &&
			    vmp_in_window(&region->set, slot->history.last_use))
				return true;
		} while (++cursor->index % VMP_CHUNK_PAGES);
		cond_resched();
	}
	return false;
}

bool vmp_working_set_restore_next(struct vmp_region *region, struct vmp_cursor *cursor)
{
	/* Once the last reference has gone, the region's teardown is waiting for its tick. */
	if (!refcount_read(&region->users) || !vmp_account_is_under_quota(&region->account) ||
	    !find_stored_in_window(region, cursor))
		return false;
	return vmp_prefetch_page(region, cursor->space, cursor->index++, VMP_FRAME_ACTIVE) !=
	       VMP_PREFETCH_NO_FRAME;
}

/* Nothing is known to need these pages, so they take only frames that are free. */
static void restore_while_waking(struct vmp_region *region, unsigned long pages)
{
	struct vmp_idle_state *idle = &region->idle;

	for (; pages && idle->waking; pages--) {
		if (region->suspension.blocked || !vmp_account_free_frames(&region->account) ||
		    !vmp_working_set_restore_next(region, &idle->restored_to))
			idle->waking = false;
		cond_resched();
	}
}

void vmp_working_set_note_fault(struct vmp_region *region)
{
	struct vmp_idle_state *idle = &region->idle;

	if (idle->history.stored &&
	    vmp_idle_note_fault(&idle->history, region->events.pages_restored,
				vmp_region_wss(region), vmp_wall_ms(), vmp_param(idle_ms))) {
		idle->evicting_past = 0;
		idle->waking = true;
		idle->restored_to = (struct vmp_cursor){};
		vmp_count(VMP_WAKEUPS);
		trace_vmpolicy_wake(region->id, vmp_region_wss(region),
				    vmp_param(idle_ms) << idle->history.doublings);
	}
	restore_while_waking(region, PAGES_PER_FAULT);
}

void vmp_working_set_finish_waking(struct vmp_region *region)
{
	restore_while_waking(region, ULONG_MAX);
}
