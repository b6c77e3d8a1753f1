// SPDX-License-Identifier: GPL-2.0
#include <linux/capability.h>
#include <linux/sched/signal.h>
#include <linux/sched/user.h>

#include "core/pool.h"
#include "core/rmap.h"
#include "fault/fetch.h"
#include "fault/pin.h"

/* A review ends after this many frames that are still held. */
#define MAX_STILL_HELD	64

/* The count that io_uring also uses for a user's long-term pins. */
static atomic_long_t *locked_pages_of(const struct vmp_region *region)
{
	return &region->owner->user->locked_vm;
}

void vmp_pin_uncharge(struct vmp_region *region)
{
	atomic_long_dec(locked_pages_of(region));
}

/* Charged first, so that two callers cannot both fit in the same room. */
static int charge_pins(struct vmp_region *region, unsigned long pages)
{
	unsigned long limit = vmp_region_limit(region);
	unsigned long locked = atomic_long_add_return(pages, locked_pages_of(region));

	if (!pages ||
	    ((locked <= rlimit(RLIMIT_MEMLOCK) >> PAGE_SHIFT || capable(CAP_IPC_LOCK)) &&
	     vmp_pool_held() + pages <= vmp_pool_size() / 2 &&
	     region->pinned.count + pages <= limit - min_t(unsigned long, limit / 2,
							   vmp_param(min_frames))))
		return 0;
	atomic_long_sub(pages, locked_pages_of(region));
	return -ENOMEM;
}

static bool is_pinned(const struct vmp_slot *slot)
{
	return vmp_slot_frame(slot) && vmp_slot_frame(slot)->state == VMP_FRAME_PINNED;
}

/* Refuses at once what is too large, before any of it is pinned. */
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
		atomic_long_sub(pages, locked_pages_of(space->region));
	return err;
}

static int pin_page(struct vmp_space *space, pgoff_t index)
{
	struct vmp_fetch fetch = { .space = space, .index = index };
	struct vmp_frame *frame = vmp_fetch_page(&fetch);
	int err;

	vmp_fetch_done(&fetch);
	if (IS_ERR(frame))
		return PTR_ERR(frame) == -EBUSY ? -ENOMEM : PTR_ERR(frame);
	if (frame->state == VMP_FRAME_PINNED)
		return 0;

	vmp_fetch_touch(frame);
	err = charge_pins(space->region, 1);
	if (!err)
		vmp_frame_set_state(frame, VMP_FRAME_PINNED);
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

static bool is_still_held(struct vmp_frame *frame)
{
	if (frame->state == VMP_FRAME_IN_IO)
		return folio_ref_count(frame->folio) > 1 + folio_mapcount(frame->folio) ||
		       vmp_frame_is_poisoned(frame);
	frame->mlocked = vmp_rmap_is_mlocked(frame->space, frame->index);
	return frame->mlocked;
}

static void rescan_list(struct vmp_frame_list *queue)
{
	unsigned long checks_left = min_t(unsigned long, queue->count, MAX_STILL_HELD);

	while (checks_left && queue->count) {
		struct vmp_frame *frame;

		frame = list_first_entry(&queue->frames, struct vmp_frame, page.link);
		if (is_still_held(frame)) {
			list_move_tail(&frame->page.link, &queue->frames);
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
	rescan_list(&region->in_io);
	rescan_list(&region->locked);
}

bool vmp_pin_may_lock_more(struct vmp_region *region)
{
	if (vmp_pool_held() >= vmp_pool_max_held(vmp_pool_size()))
		vmp_unevictable_rescan(region);
	return vmp_pool_held() < vmp_pool_max_held(vmp_pool_size());
}
