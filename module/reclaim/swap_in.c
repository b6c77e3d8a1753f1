// SPDX-License-Identifier: GPL-2.0
#include <linux/cacheflush.h>
#include <linux/pagemap.h>

#include "base/counters.h"
#include "core/busy.h"
#include "core/cow.h"
#include "reclaim/copies.h"
#include "reclaim/swap_in.h"

enum vmp_status vmp_swap_in(struct vmp_frame *frame, struct vmp_space *space, pgoff_t index,
			    struct vmp_slot *slot, bool write)
{
	struct vmp_region *region = space->region;
	void *page = folio_address(frame->folio);
	bool hole = vmp_slot_is_hole(slot), shared = vmp_slot_cow(slot);
	enum vmp_status status = VMP_OK;

	if (shared && !vmp_cow_hold(frame, space, index, slot, VMP_COW_STORED)) {
		vmp_frame_free(region, frame);
		return VMP_FRAME_BUSY;
	}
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
		status = vmp_store_read(vmp_region_store(region), &frame->copy, page);
	/* On arm64, a reused frame would otherwise pass for being in step with the I-cache. */
	flush_dcache_folio(frame->folio);
	mutex_lock(&region->lock);
	vmp_frame_clear_busy(frame);

	if (status && shared)
		vmp_cow_unbind(frame, false);
	else if (status)
		vmp_frame_unbind(frame);
	if (shared)
		folio_unlock(frame->folio);

	if (status) {
		vmp_frame_free(region, frame);
	} else if (!hole) {
		region->events.pages_restored++;
		vmp_count(VMP_PAGES_RESTORED);
		vmp_copies_note_restore(frame, write);
	}
	return status;
}
