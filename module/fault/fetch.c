// SPDX-License-Identifier: GPL-2.0
#include <linux/psi.h>

#include "base/counters.h"
#include "control/tick.h"
#include "core/pool.h"
#include "core/vtime.h"
#include "fault/fetch.h"
#include "reclaim/alloc.h"
#include "reclaim/copies.h"

#define METADATA_TRIES	64

static void begin_stall(struct vmp_fetch *fetch)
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

static void note_peaks(struct vmp_region *region)
{
	struct vmpolicy_stats *events = &region->events;

	events->peak_touched = max_t(u64, events->peak_touched, region->touched);
	events->peak_resident = max_t(u64, events->peak_resident, region->resident);
	events->peak_bytes = max_t(u64, events->peak_bytes,
				   (region->resident << PAGE_SHIFT) + region->store_bytes);
}

/* Fills a spare frame from a slot that has none. On failure the frame is freed. */
static int vmp_frame_swap_in(struct vmp_frame *frame, struct vmp_space *space, pgoff_t index,
		struct vmp_slot *slot, bool write)
{
	struct vmp_region *region = space->region;
	void *page = folio_address(frame->folio);
	bool hole = vmp_slot_is_hole(slot);
	int err = 0;

	if (hole) {
		slot->history = (struct vmp_history){ region->set.now - region->set.tau };
		WRITE_ONCE(region->touched, region->touched + 1);
	}
	vmp_frame_bind(frame, space, index, slot);
	note_peaks(region);

	vmp_frame_set_busy(frame);
	mutex_unlock(&region->lock);
	if (hole)
		clear_page(page);
	else
		err = vmp_store_read(&frame->copy, page);
	mutex_lock(&region->lock);
	vmp_frame_clear_busy(frame);

	if (err) {
		vmp_frame_unbind(frame);
		vmp_frame_free(region, frame);
	} else if (!hole) {
		region->events.pages_restored++;
		vmp_count(VMP_PAGES_RESTORED);
		vmp_copies_note_restore(frame, write);
	}
	return err;
}

/* Returns 0 if creating a slot is worth another try after @err. */
static int prepare_slot_retry(struct vmp_region *region, int err, unsigned int tries)
{
	if (err == -ENOMEM)
		return tries < METADATA_TRIES ? vmp_frames_wait_briefly(region) : err;
	if (tries)
		return err;
	vmp_copies_make_room_for(region, VMP_NEED_GROWTH);
	return 0;
}

static struct vmp_frame *alloc_frame_for(struct vmp_fetch *fetch, const struct vmp_slot *slot)
{
	struct vmp_region *region = fetch->space->region;

	if (vmp_slot_is_hole(slot)) {
		if (!vmp_pool_free() || region->resident >= READ_ONCE(region->quota))
			begin_stall(fetch);
		return vmp_alloc_frame(region, VMP_NEED_GROWTH);
	}
	begin_stall(fetch);
	return vmp_alloc_frame(region, fetch->write ? VMP_NEED_WRITE : VMP_NEED_READ);
}

/* Each step may drop the lock, after which anything can have happened to the page. */
struct vmp_frame *vmp_fetch_page(struct vmp_fetch *fetch)
{
	struct vmp_space *space = fetch->space;
	struct vmp_region *region = space->region;
	struct vmp_frame *frame, *spare = NULL;
	unsigned int tries = 0;
	int err = 0;

	vmp_tick_rouse(region);
	while (!err) {
		struct vmp_slot *slot = vmp_slot_find(space, fetch->index);

		frame = vmp_slot_frame(slot);
		if (frame && !frame->busy) {
			fetch->kind = VMPOLICY_FAULT_MINOR;
			break;
		} else if (frame) {
			err = vmp_frames_wait(region);
		} else if (!spare) {
			frame = alloc_frame_for(fetch, slot);
			err = PTR_ERR_OR_ZERO(frame);
			spare = err ? NULL : frame;
		} else {
			slot = slot ?: vmp_slot_create(space, fetch->index,
						       vmp_budget_for_metadata(region));
			if (IS_ERR(slot)) {
				err = prepare_slot_retry(region, PTR_ERR(slot), tries++);
				continue;
			}
			fetch->kind = vmp_slot_is_hole(slot) ? VMPOLICY_FAULT_ZERO :
							       VMPOLICY_FAULT_MAJOR;
			region->clock.unrated.faults++;
			err = vmp_frame_swap_in(spare, space, fetch->index, slot, fetch->write);
			return err ? ERR_PTR(err) : spare;
		}
	}

	if (spare)
		vmp_frame_free(region, spare);
	return err ? ERR_PTR(err) : frame;
}

void vmp_fetch_touch(struct vmp_frame *frame)
{
	struct vmp_region *region = vmp_frame_region(frame);

	if (frame->state == VMP_FRAME_READAHEAD) {
		vmp_readahead_feedback(&region->readahead, true);
		region->events.readahead_used++;
		vmp_count(VMP_READAHEAD_USED);
		region->clock.unrated.faults++;
	} else if (vmp_frame_is_unmapped(frame)) {
		vmp_count(VMP_BUFFER_RESCUES);
	}

	/* The next tick counts afresh; this keeps up with a growing set until then. */
	if (!frame->used && !vmp_in_window(&region->set, frame->page.last_use))
		vmp_clock_set_wss(region, region->wss + 1);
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

int vmp_prefetch_page(struct vmp_region *region, u32 number, pgoff_t index,
		    enum vmp_frame_state state)
{
	struct vmp_space *space;
	struct vmp_frame *frame;
	struct vmp_slot *slot;
	int err;

	if (!find_stored(vmp_space_from(region, number), number, index))
		return 0;
	vmp_tick_rouse(region);
	frame = vmp_alloc_frame_noretry(region);
	if (!frame)
		return -EBUSY;

	space = vmp_space_from(region, number);
	slot = find_stored(space, number, index);
	if (!slot) {
		vmp_frame_free(region, frame);
		return 0;
	}
	err = vmp_frame_swap_in(frame, space, index, slot, false);
	if (err)
		return err;
	if (state == VMP_FRAME_ACTIVE) {
		/* It is wanted, but this is no refault for the policy to learn from. */
		slot->history.shadow = 0;
		frame->referenced = true;
		/* Nor is it a use: a region that takes short turns would never lose a page. */
		if (!vmp_in_window(&region->set, frame->page.last_use))
			frame->page.last_use = region->set.now;
	}
	vmp_frame_set_state(frame, state);
	return 1;
}

void vmp_evict_unused_readahead(struct vmp_frame *frame)
{
	struct vmp_region *region = vmp_frame_region(frame);

	vmp_readahead_feedback(&region->readahead, false);
	region->events.readahead_unused++;
	vmp_count(VMP_READAHEAD_UNUSED);
	vmp_frame_set_state(frame, VMP_FRAME_BUFFERED);
}

static enum vmpolicy_advice advice_for(const struct vmp_fetch *fetch,
				       struct vm_area_struct *vma)
{
	const struct vmp_hint *hint = fetch->space->hints;

	if (vma->vm_flags & (VM_SEQ_READ | VM_RAND_READ))
		return vma->vm_flags & VM_SEQ_READ ? VMPOLICY_ADVISE_SEQUENTIAL :
						     VMPOLICY_ADVISE_RANDOM;
	for (; hint < fetch->space->hints + VMP_HINTS && hint->end; hint++)
		if (hint->first <= fetch->index && fetch->index < hint->end)
			return hint->advice;
	return VMPOLICY_ADVISE_NORMAL;
}

/*
 * These pages stay out of the policy's set until they are touched, so that no
 * policy has to know about read-ahead.
 */
void vmp_read_ahead(struct vmp_fetch *fetch, struct vm_area_struct *vma)
{
	struct vmp_region *region = fetch->space->region;
	unsigned long room = min(READ_ONCE(region->quota), vmp_pool_size()) / 8;
	unsigned int most = min_t(unsigned long, vmp_setting(region, prefetch), room / 2);
	enum vmpolicy_advice advice = advice_for(fetch, vma);
	struct vmp_run run = { .stride = 1, .pages = most };
	pgoff_t index = fetch->index;

	if (!most || advice == VMPOLICY_ADVISE_RANDOM)
		return;
	if (advice == VMPOLICY_ADVISE_NORMAL)
		run = vmp_readahead_plan(&region->readahead, index, most);

	/* Only this VMA is locked: the next could be in the middle of a fork or a move. */
	while (run.pages-- && (index += run.stride) - vma->vm_pgoff < vma_pages(vma)) {
		int restored;

		begin_stall(fetch);
		restored = vmp_prefetch_page(region, fetch->space->number, index, VMP_FRAME_READAHEAD);
		if (restored < 0)
			break;
		region->events.readahead_pages += restored;
		vmp_count_add(VMP_READAHEAD_PAGES, restored);
		if (region->ahead.count > min_t(unsigned long, room, VMP_STREAMS * most))
			vmp_evict_unused_readahead(list_first_entry(&region->ahead.frames, struct vmp_frame,
							   page.link));
	}
}
