// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/task_stack.h>
#include <asm/syscall.h>

#include "core/budget.h"
#include "core/busy.h"
#include "vma/mremap.h"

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
 * The destination is empty, and does not overlap the source. Until a frame has
 * followed its PTE, reclaim would unmap the old address, find that the page is
 * still referenced, and leave it alone.
 *
 * All chunks are made first, so that either every page moves or none does. They
 * cannot be pruned while they are empty: only a discard does that, and in a
 * private space a discard needs mmap_lock.
 */
static int move_range(struct vmp_space *space, pgoff_t from, pgoff_t to, unsigned long pages)
{
	struct vmp_region *region = space->region;
	long ceiling = vmp_budget_for(&region->account, VMP_NEED_READ).ceiling;
	pgoff_t last = from + pages - 1, index;
	struct vmp_slot *slot;

	mmap_assert_write_locked(space->mm);
	mutex_lock(&region->lock);
	vmp_for_each_slot(slot, space, index, from, last) {
		if (vmp_slot_create(space, index - from + to, ceiling)) {
			vmp_pagemap_prune(space, to, to + pages - 1);
			mutex_unlock(&region->lock);
			return -ENOMEM;
		}
		cond_resched();
	}

	vmp_for_each_slot(slot, space, index, from, last) {
		while (vmp_slot_is_busy(slot))
			vmp_busy_wait_uninterruptible(region);
		move_page(space, slot, index - from + to);
		cond_resched();
	}
	vmp_pagemap_prune(space, from, last);
	mutex_unlock(&region->lock);
	return 0;
}

/*
 * The kernel does not say how much of the old VMA it has moved, and this is the
 * last callback that can fail. Only the mremap() system call comes here, so the
 * old range is read from that call's arguments. The call may move several VMAs,
 * each with a callback of its own, and this one ends where either range ends.
 */
int vmp_mremap_vma(struct vm_area_struct *vma)
{
	struct vmp_space *space = vma->vm_private_data;
	unsigned long arguments[6];
	pgoff_t first, end, from;

	if (!space)
		return 0;
	syscall_get_arguments(current, task_pt_regs(current), arguments);
	first = untagged_addr(arguments[0]) >> PAGE_SHIFT;
	end = first + (PAGE_ALIGN(arguments[1]) >> PAGE_SHIFT);
	from = space->moving_from;
	/* This also refuses a length of zero, which asks for a second view of private memory. */
	if (from < first || from >= end)
		return -EINVAL;
	return move_range(space, from, vma->vm_pgoff, min(end - from, vma_pages(vma)));
}
