// SPDX-License-Identifier: GPL-2.0
#include "core/budget.h"
#include "core/busy.h"
#include "core/cow.h"
#include "vma/data_limit.h"
#include "vma/mremap.h"

static void move_page(struct vmp_space *space, struct vmp_slot *from, pgoff_t index)
{
	struct vmp_slot *to = vmp_slot_find(space, index);
	struct vmp_frame *frame = vmp_slot_frame(from);

	to->history = from->history;
	vmp_slot_set_copy(space, to, from->copy);
	vmp_slot_set_copy(space, from, (struct vmp_copy){});
	if (frame) {
		frame->slot = to;
		frame->index = index;
		if (!vmp_frame_cow(frame))
			vmp_frame_set_exclusive(frame);
	}
	if (frame || vmp_in_window(&space->region->set, to->history.last_use))
		vmp_pagemap_mark_warm(space, index);
}

static int make_destination(struct vmp_space *space, pgoff_t from, pgoff_t to, unsigned long pages)
{
	long ceiling = vmp_budget_for(&space->region->account, VMP_NEED_READ).ceiling;
	struct vmp_slot *slot;
	pgoff_t index;

	vmp_for_each_slot(slot, space, index, from, from + pages - 1) {
		if (vmp_slot_create(space, index - from + to, ceiling))
			return -ENOMEM;
		cond_resched();
	}
	return 0;
}

/* Returns true if any of the pages may be mapped from a relative's frame. */
static bool move_slots(struct vmp_space *space, pgoff_t from, pgoff_t to, unsigned long pages)
{
	bool in_relative = false;
	struct vmp_slot *slot;
	pgoff_t index;

	vmp_for_each_slot(slot, space, index, from, from + pages - 1) {
		while (vmp_slot_is_busy(slot))
			vmp_busy_wait_uninterruptible(space->region);
		in_relative |= vmp_slot_is_in_relative(slot);
		move_page(space, slot, index - from + to);
		cond_resched();
	}
	return in_relative;
}

/*
 * The destination is empty, and does not overlap the source. Until a frame has
 * followed its PTE, reclaim would unmap the old address, find that the page is
 * still referenced, and leave it alone.
 *
 * All chunks are made first, so that either every page moves or none does.
 * MADV_DONTNEED in a neighbouring VMA needs no mmap_lock, and would prune them
 * while they are empty if space->move did not name them.
 */
static int move_range(struct vm_area_struct *vma, pgoff_t from, unsigned long pages)
{
	struct vmp_space *space = vma->vm_private_data;
	pgoff_t to = vma->vm_pgoff;
	bool in_relative = false;
	int err;

	mmap_assert_write_locked(space->mm);
	mutex_lock(&space->region->lock);
	space->move.to = to;
	space->move.to_end = to + pages;
	err = make_destination(space, from, to, pages);
	if (!err)
		in_relative = move_slots(space, from, to, pages);
	space->move.to_end = 0;
	vmp_pagemap_prune(space, from, from + pages - 1);
	vmp_pagemap_prune(space, to, to + pages - 1);
	mutex_unlock(&space->region->lock);

	/* That relative, like a trace, would look for the PTEs at their old addresses. */
	if (in_relative || vmp_service_is_traced(space->region->service))
		vmp_vma_unmap(vma, to, to + pages - 1);
	return err;
}

void vmp_mremap_begin(struct vm_area_struct *vma)
{
	struct vmp_space *space = vma->vm_private_data;

	space->move.from = vma->vm_pgoff;
	space->move.from_end = vma->vm_pgoff;
}

/* No argument says how much has moved, but the notifier has just been told where that ended. */
int vmp_mremap_vma(struct vm_area_struct *vma)
{
	struct vmp_space *space = vma->vm_private_data;
	unsigned long pages;

	if (!space)
		return 0;
	pages = space->move.from_end - space->move.from;
	/* A length of zero asks for a second view, which private memory cannot have. */
	if (!pages || pages > vma_pages(vma))
		return -EINVAL;
	if (pages < vma_pages(vma) && (vma->vm_flags & VM_WRITE) &&
	    !vmp_data_limit_allows(vma, vma_pages(vma) - pages))
		return -ENOMEM;
	return move_range(vma, space->move.from, pages);
}
