// SPDX-License-Identifier: GPL-2.0
#include "core/rmap.h"
#include "reclaim/unevictable.h"

/* The scan of a list ends after this many frames that are still held. */
#define MAX_STILL_HELD	64

static bool is_still_held(struct vmp_frame *frame)
{
	if (frame->state == VMP_FRAME_IN_IO)
		return folio_ref_count(frame->folio) > 1 + folio_mapcount(frame->folio) ||
		       vmp_frame_is_poisoned(frame);
	frame->mlocked = vmp_rmap_may_be_mlocked(frame->space, frame->index);
	return frame->mlocked;
}

static void rescan_list(struct vmp_frame_list *list)
{
	unsigned long checks_left = min_t(unsigned long, list->count, MAX_STILL_HELD);

	while (checks_left && list->count) {
		struct vmp_frame *frame = vmp_frame_list_first(list);

		if (is_still_held(frame)) {
			list_move_tail(&frame->page.link, &list->frames);
			checks_left--;
		} else {
			vmp_frame_set_state(frame, VMP_FRAME_ACTIVE);
		}
		cond_resched();
	}
}

void vmp_unevictable_rescan(struct vmp_region *region)
{
	lockdep_assert_held(&region->lock);
	rescan_list(&region->lists.in_io);
	rescan_list(&region->lists.mlocked);
}

bool vmp_unevictable_may_grow(struct vmp_region *region)
{
	if (vmp_account_overflows(&region->account))
		return true;
	if (vmp_pool_held() >= vmp_pool_max_held(vmp_pool_size()))
		vmp_unevictable_rescan(region);
	return vmp_pool_held() < vmp_pool_max_held(vmp_pool_size());
}
