// SPDX-License-Identifier: GPL-2.0
#include <linux/pagemap.h>
#include <asm/mmu_context.h>

#include "core/busy.h"
#include "core/cow.h"
#include "core/rmap.h"
#include "reclaim/evict.h"
#include "vma/discard.h"

/* On return, no frame of the range is busy. Each wait drops the lock, and restarts the search. */
static void wait_for_busy_frames(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	struct vmp_slot *slot;
	pgoff_t index = first;

	while ((slot = vmp_slot_next(space, &index, last))) {
		if (vmp_slot_is_busy(slot)) {
			vmp_busy_wait_uninterruptible(space->region);
			index = first;
		} else {
			index++;
		}
	}
}

static void make_hole(struct vmp_space *space, struct vmp_slot *slot)
{
	struct vmp_region *region = space->region;
	bool in_window = vmp_in_window(&region->set, slot->history.last_use);
	unsigned long wss = vmp_region_wss(region);
	struct vmp_copy copy = slot->copy;

	vmp_slot_set_copy(space, slot, (struct vmp_copy){});
	vmp_account_uncharge_copy(&region->account, &copy);
	vmp_account_uncharge(&region->account, VMP_USAGE_TOUCHED, 1);
	vmp_copy_drop(region->service, &copy);
	vmp_region_set_wss(region, wss - (in_window && wss));
}

/*
 * Cuts busy frames off from their inode. The kernel marks a folio dirty through its
 * mapping, under its lock. I/O can do that when the inode has gone.
 */
static void truncate_frames(struct vmp_frame **frames, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++) {
		folio_lock(frames[i]->folio);
		frames[i]->folio->mapping = NULL;
		folio_unlock(frames[i]->folio);
	}
}

static void discard_in_chunk(struct vmp_space *space, pgoff_t first, pgoff_t last, bool unmap)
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
			make_hole(space, slot);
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
	truncate_frames(frames, count);
	if (unmap && count)
		vmp_rmap_unmap(space, first, last);
	cond_resched();
	mutex_lock(&region->lock);

	while (count--) {
		struct vmp_frame *frame = frames[count];
		bool orphaned;

		vmp_frame_clear_busy(frame);
		orphaned = vmp_frame_cow(frame) && vmp_cow_leave(frame);
		vmp_frame_unbind(frame);
		make_hole(space, frame->slot);
		vmp_frame_release(region, frame, orphaned);
	}
	vmp_pagemap_prune(space, first, last);
}

static void discard(struct vmp_space *space, pgoff_t first, pgoff_t last, bool unmap)
{
	mutex_lock(&space->region->lock);
	while (vmp_slot_next(space, &first, last)) {
		discard_in_chunk(space, first, vmp_chunk_last(first, last), unmap);
		first = vmp_chunk_last(first, last) + 1;
	}
	mutex_unlock(&space->region->lock);
}

void vmp_discard_range(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	discard(space, first, last, true);
	/* A relative's RAM is mapped without a frame, even in a hole that another task has made. */
	vmp_rmap_unmap(space, first, last);
}

void vmp_discard_before_zap(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	discard(space, first, last, false);
}

void vmp_discard_space(struct vmp_space *space)
{
	struct vmp_region *region = space->region;

	vmp_discard_range(space, 0, VMP_LAST_INDEX);
	vmp_space_destroy(space);
	vmp_region_put(region);
}

bool vmp_discard_is_sealed(struct vm_area_struct *vma)
{
	return (vma->vm_flags & VM_SEALED) &&
	       !((vma->vm_flags & VM_WRITE) && arch_vma_access_permitted(vma, true, false, false));
}
