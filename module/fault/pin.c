// SPDX-License-Identifier: GPL-2.0
#include <linux/capability.h>
#include <linux/sched/signal.h>

#include "fault/fetch.h"
#include "fault/pin.h"

/* The pages are added before the test, so that two callers cannot both fit in the same room. */
static int charge_pins(struct vmp_region *region, unsigned long pages)
{
	unsigned long limit = vmp_account_limit(&region->account);
	unsigned long kept_for_paging = vmp_account_kept_for_paging(&region->account);
	unsigned long locked = atomic_long_add_return(pages, vmp_region_locked_vm(region));

	if (!pages ||
	    ((locked <= rlimit(RLIMIT_MEMLOCK) >> PAGE_SHIFT || capable(CAP_IPC_LOCK)) &&
	     vmp_pool_held() + pages <= vmp_pool_size() / 2 &&
	     region->lists.pinned.count + pages <= limit - kept_for_paging))
		return 0;
	atomic_long_sub(pages, vmp_region_locked_vm(region));
	return -ENOMEM;
}

static bool is_pinned(const struct vmp_slot *slot)
{
	return vmp_slot_frame(slot) && vmp_slot_frame(slot)->state == VMP_FRAME_PINNED;
}

/* This refuses a range that is too large before any of it has been pinned. */
static int check_pin_limits(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	unsigned long pages = last - first + 1;
	struct vmp_slot *slot;
	pgoff_t index;
	int err;

	if (pages > vmp_pool_size() / 2)
		return -ENOMEM;
	vmp_for_each_slot(slot, space, index, first, last) {
		pages -= is_pinned(slot);
		cond_resched();
	}
	err = charge_pins(space->region, pages);
	if (!err)
		atomic_long_sub(pages, vmp_region_locked_vm(space->region));
	return err;
}

static int pin_page(struct vmp_space *space, pgoff_t index)
{
	struct vmp_fetch fetch = { .space = space, .index = index };
	enum vmp_status status;
	int err;

	status = vmp_fetch_page(&fetch);
	vmp_fetch_done(&fetch);
	if (status)
		return status == VMP_FRAME_HELD ? -ENOMEM : vmp_status_to_errno(status);
	if (fetch.frame->state == VMP_FRAME_PINNED)
		return 0;

	err = charge_pins(space->region, 1);
	if (!err)
		vmp_frame_set_state(fetch.frame, VMP_FRAME_PINNED);
	return err;
}

int vmp_pin_range(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	int err = check_pin_limits(space, first, last);

	for (pgoff_t index = first; index <= last && !err; index++) {
		err = fatal_signal_pending(current) ? -EINTR : pin_page(space, index);
		vmp_region_cond_resched(space->region);
	}
	return err;
}

void vmp_unpin_range(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	struct vmp_slot *slot;
	pgoff_t index;

	vmp_for_each_slot(slot, space, index, first, last) {
		if (is_pinned(slot))
			vmp_frame_set_state(vmp_slot_frame(slot), VMP_FRAME_ACTIVE);
		if (index % VMP_CHUNK_PAGES == 0 || need_resched())
			vmp_region_cond_resched(space->region);
	}
}
