// SPDX-License-Identifier: GPL-2.0
#include <linux/pagemap.h>

#include "core/budget.h"
#include "core/rmap.h"
#include "core/vtime.h"
#include "fault/fetch.h"
#include "vma/range.h"

/* On return the lock has been held since no frame of the range, within a chunk, was busy. */
static void wait_for_busy_frames(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	struct vmp_slot *slot;
	pgoff_t index = first;

	while ((slot = vmp_slot_next(space, &index, last))) {
		if (vmp_slot_frame(slot) && vmp_slot_frame(slot)->busy) {
			vmp_frames_wait_uninterruptible(space->region);
			index = first;
		} else {
			index++;
		}
	}
}

static void make_hole(struct vmp_region *region, struct vmp_slot *slot)
{
	bool wanted = vmp_in_window(&region->set, slot->history.last_use);

	region->store_bytes -= slot->copy.length;
	vmp_store_drop(&slot->copy);
	WRITE_ONCE(region->touched, region->touched - 1);
	vmp_clock_set_wss(region, region->wss - (wanted && region->wss));
}

/*
 * Taking the folio lock waits for a fault that has yet to make its PTE, and
 * keeps I/O that ends later from following the pointer to the inode.
 */
static void truncate_frames(struct vmp_space *space, struct vmp_frame **frames, unsigned int count)
{
	bool mapped = false;

	for (unsigned int i = 0; i < count; i++) {
		folio_lock(frames[i]->folio);
		frames[i]->folio->mapping = NULL;
		mapped |= folio_mapped(frames[i]->folio);
		folio_unlock(frames[i]->folio);
	}
	if (mapped)
		vmp_rmap_unmap(space, frames[0]->index, frames[count - 1]->index);
}

static void discard_in_chunk(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	struct vmp_region *region = space->region;
	struct vmp_frame *frames[VMP_CHUNK_PAGES];
	unsigned int count = 0;
	struct vmp_slot *slot;
	pgoff_t index;

	wait_for_busy_frames(space, first, last);
	vmp_for_each_slot(slot, space, index, first, last) {
		struct vmp_frame *frame = vmp_slot_frame(slot);

		if (!frame) {
			make_hole(region, slot);
			continue;
		}
		if (frame->state == VMP_FRAME_READAHEAD)
			vmp_evict_unused_readahead(frame);
		vmp_frame_set_state(frame, VMP_FRAME_UNLISTED);
		vmp_frame_cancel_cleaning(frame);
		vmp_frame_set_busy(frame);
		frames[count++] = frame;
	}

	mutex_unlock(&region->lock);
	truncate_frames(space, frames, count);
	cond_resched();
	mutex_lock(&region->lock);

	while (count--) {
		vmp_frame_clear_busy(frames[count]);
		vmp_frame_unbind(frames[count]);
		make_hole(region, frames[count]->slot);
		vmp_frame_free(region, frames[count]);
	}
	vmp_pagemap_prune(space, first, last);
}

void vmp_range_discard(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	mutex_lock(&space->region->lock);
	while (vmp_slot_next(space, &first, last)) {
		discard_in_chunk(space, first, vmp_chunk_last(first, last));
		first = vmp_chunk_last(first, last) + 1;
	}
	mutex_unlock(&space->region->lock);
}

static void move_page(struct vmp_space *space, struct vmp_slot *from, pgoff_t index)
{
	struct vmp_slot *to = vmp_slot_find(space, index);
	struct vmp_frame *frame = vmp_slot_frame(from);

	*to = *from;
	from->copy = (struct vmp_copy){};
	if (frame) {
		frame->slot = to;
		frame->index = index;
		frame->folio->index = index;
	}
	if (frame || vmp_in_window(&space->region->set, to->history.last_use))
		vmp_pagemap_mark_warm(space, index);
}

/*
 * The kernel has moved the PTEs already. Until a frame follows, reclaim unmaps
 * the wrong address, finds the page still referenced, and leaves it.
 *
 * The empty chunks made first cannot be pruned meanwhile: only a discard does
 * that, and for a private space it needs mmap_lock.
 */
int vmp_range_move(struct vmp_space *space, pgoff_t from, pgoff_t to, unsigned long pages)
{
	struct vmp_region *region = space->region;
	long ceiling = vmp_budget_for(region, VMP_NEED_READ).ceiling;
	pgoff_t last = from + pages - 1, index;
	struct vmp_slot *slot;

	mmap_assert_write_locked(space->mm);
	mutex_lock(&region->lock);
	vmp_for_each_slot(slot, space, index, from, last) {
		if (IS_ERR(vmp_slot_create(space, index - from + to, ceiling))) {
			vmp_pagemap_prune(space, to, to + pages - 1);
			mutex_unlock(&region->lock);
			return -ENOMEM;
		}
		cond_resched();
	}

	vmp_for_each_slot(slot, space, index, from, last) {
		while (vmp_slot_frame(slot) && vmp_slot_frame(slot)->busy)
			vmp_frames_wait_uninterruptible(region);
		move_page(space, slot, index - from + to);
		cond_resched();
	}
	vmp_pagemap_prune(space, from, last);
	mutex_unlock(&region->lock);
	return 0;
}
