// SPDX-License-Identifier: GPL-2.0
/*
 * A fork makes the child an owner of each of the parent's pages; see core/cow.h.
 * The frames stay with the parent, and neither process has a PTE afterwards.
 *
 * Unmapping the whole range first is what makes the snapshot atomic: a thread
 * of the parent that touches it has to fault, and a fault waits for the locks
 * that fork() holds on the parent's VMAs.
 *
 * No task may hold two regions' locks. So each chunk is copied to the stack under
 * the parent's lock, and from there to the child under the child's.
 */
#include <linux/file.h>
#include <linux/sched/signal.h>

#include "base/counters.h"
#include "core/busy.h"
#include "core/cow.h"
#include "core/rmap.h"
#include "reclaim/room.h"
#include "reclaim/writeout.h"
#include "vma/discard.h"
#include "vma/fork.h"
#include "vma/private_space.h"

#define TRIES_PER_CHUNK	4

/*
 * I/O can write to a frame that it holds at any time. So the child gets a copy of
 * its own, which is compressed from a duplicate that cannot change.
 */
static enum vmp_status copy_held_page(struct vmp_frame *frame, struct vmp_copy *copy,
				      struct vmp_budget *budget)
{
	struct vmp_region *region = vmp_frame_region(frame);
	struct folio *folio = frame->folio;
	enum vmp_status status;
	void *duplicate;

	folio_get(folio);
	mutex_unlock(&region->lock);
	duplicate = kmemdup(folio_address(folio), PAGE_SIZE, GFP_KERNEL | __GFP_NOWARN);
	folio_put(folio);
	status = duplicate ? vmp_writeout(region, duplicate, budget, copy) : VMP_NO_MEMORY;
	kfree_sensitive(duplicate);
	mutex_lock(&region->lock);
	return status;
}

static enum vmp_status alloc_spare(struct vmp_region *region, struct vmp_cow **spare)
{
	mutex_unlock(&region->lock);
	*spare = vmp_cow_alloc(region->service, GFP_KERNEL | __GFP_NOWARN);
	mutex_lock(&region->lock);
	return *spare ? VMP_OK : VMP_NO_MEMORY;
}

/* @slot stays valid while the lock is dropped, since its VMA is locked against discards. */
static enum vmp_status share_page(struct vmp_space *space, struct vmp_slot *slot,
				  struct vmp_slot *staged, struct vmp_budget *budget)
{
	enum vmp_status status = VMP_OK;
	struct vmp_cow *spare = NULL;

	staged->history = (struct vmp_history){ vmp_slot_last_use(slot) };
	while (vmp_slot_is_hole(staged) && !status) {
		struct vmp_frame *frame = vmp_slot_frame(slot);

		if (frame && frame->busy)
			status = vmp_busy_wait(space->region);
		else if (frame && vmp_frame_is_poisoned(frame))
			status = VMP_POISONED;
		else if (frame && !vmp_frame_cow(frame) && vmp_frame_has_other_users(frame))
			status = copy_held_page(frame, &staged->copy, budget);
		else if (!vmp_cow_share(space, slot, &staged->copy, &spare))
			status = alloc_spare(space->region, &spare);
	}
	vmp_cow_free(space->region->service, spare);
	return status;
}

static enum vmp_status share_chunk(struct vmp_space *parent, pgoff_t first, pgoff_t last,
				   struct vmp_chunk *staging, struct vmp_budget *budget)
{
	enum vmp_status status = VMP_OK;
	struct vmp_slot *slot;
	pgoff_t index;

	mutex_lock(&parent->region->lock);
	vmp_for_each_slot(slot, parent, index, first, last) {
		struct vmp_slot *staged = &staging->slots[index % VMP_CHUNK_PAGES];

		/* An earlier try at this chunk may have staged the page already. */
		if (vmp_slot_is_hole(staged))
			status = share_page(parent, slot, staged, budget);
		if (status)
			break;
	}
	mutex_unlock(&parent->region->lock);
	return status;
}

static enum vmp_status install_in_child(struct vmp_space *child, pgoff_t first, pgoff_t last,
					const struct vmp_chunk *staging, long ceiling)
{
	struct vmp_region *region = child->region;
	enum vmp_status status;
	struct vmp_slot *slot;

	mutex_lock(&region->lock);
	status = vmp_slot_create(child, first, ceiling);
	slot = vmp_slot_find(child, first);
	for (pgoff_t index = first; !status && index <= last; index++, slot++) {
		const struct vmp_slot *staged = &staging->slots[index % VMP_CHUNK_PAGES];

		if (vmp_slot_is_hole(staged))
			continue;
		slot->history = staged->history;
		vmp_slot_set_copy(child, slot, staged->copy);
		vmp_account_charge_copy(&region->account, &slot->copy);
		vmp_account_charge(&region->account, VMP_USAGE_TOUCHED, 1);
	}
	mutex_unlock(&region->lock);
	return status;
}

static bool make_room(struct vmp_region *region, struct vmp_room_search *search)
{
	bool worth_a_try;

	mutex_lock(&region->lock);
	worth_a_try = vmp_make_room(region, search);
	mutex_unlock(&region->lock);
	return worth_a_try;
}

static bool copy_chunk(struct vmp_space *parent, struct vmp_space *child, pgoff_t first,
		       pgoff_t last)
{
	struct vmp_room_search room = {};
	struct vmp_chunk staging = {};

	for (int tries = 0; tries < TRIES_PER_CHUNK;) {
		struct vmp_budget budget = vmp_budget_for(&parent->region->account, VMP_NEED_WRITE);
		enum vmp_status status;

		status = share_chunk(parent, first, last, &staging, &budget) ?:
			 install_in_child(child, first, last, &staging, budget.ceiling);
		if (!status)
			return true;
		if (status == VMP_STORE_FULL && make_room(parent->region, &room))
			continue;
		if (budget.overflow_failed && !vmp_writeout_wait_for_memory(parent->region))
			break;
		tries++;
	}
	for (int i = 0; i < VMP_CHUNK_PAGES; i++)
		vmp_copy_drop(parent->region->service, &staging.slots[i].copy);
	return false;
}

/* The accessed bits are harvested first, since they would go with the PTEs. */
static void unmap_parent(struct vm_area_struct *vma, pgoff_t first, pgoff_t last)
{
	struct vmp_space *space = vma->vm_private_data;
	struct vmp_slot *slot;
	pgoff_t index = first;

	mutex_lock(&space->region->lock);
	while ((slot = vmp_slot_next(space, &index, last))) {
		vmp_rmap_harvest_vma(space->region, vma, slot, index, vmp_chunk_last(index, last));
		index = vmp_chunk_last(index, last) + 1;
		vmp_region_cond_resched(space->region);
	}
	mutex_unlock(&space->region->lock);
	vmp_vma_unmap(vma, first, last);
}

/* Returns false if the child has got only a part of the range, or none of it. */
static bool snapshot_range(struct vmp_space *parent, struct vmp_space *child, pgoff_t first,
			   pgoff_t last)
{
	while (vmp_pagemap_find_next(parent, &first, last)) {
		if (!copy_chunk(parent, child, first, vmp_chunk_last(first, last)) ||
		    fatal_signal_pending(current))
			return false;
		first = vmp_chunk_last(first, last) + 1;
		cond_resched();
	}
	vmp_count(VMP_SNAPSHOTS);
	return true;
}

/*
 * Before 6.9, and in stable kernels of that time, fork() links the child's VMA
 * behind the parent's and takes its reference to the file before it calls ->open().
 */
static bool is_linked(struct vm_area_struct *vma, struct vmp_space *parent)
{
	struct vm_area_struct *original = vma_lookup(parent->mm, vma->vm_start);
	bool linked;

	i_mmap_lock_read(vma->vm_file->f_mapping);
	linked = rb_next(&original->shared.rb) == &vma->shared.rb;
	i_mmap_unlock_read(vma->vm_file->f_mapping);
	return linked;
}

/* Both files have the same inode, so the VMA belongs in the same tree. */
static void give_to_child(struct vm_area_struct *vma, struct vmp_space *parent,
			  struct vmp_space *child)
{
	if (is_linked(vma, parent))
		vma_set_file(vma, child->file);
	else
		vma->vm_file = child->file;
	vma->vm_private_data = child;
}

void vmp_fork_vma(struct vm_area_struct *vma, struct vmp_space *parent)
{
	pgoff_t first = vma->vm_pgoff, last = vmp_vma_last_index(vma);
	bool wiped = vma->vm_flags & VM_WIPEONFORK;
	struct vmp_space *child;

	mmap_assert_write_locked(parent->mm);
	/*
	 * This comes before anything that can fail. The kernel may go on to
	 * copy the VMA's PTEs, and a child without a snapshot would write to the
	 * parent's frames through them.
	 */
	if (!wiped && vmp_pagemap_find_next(parent, &first, last))
		unmap_parent(vma_lookup(parent->mm, vma->vm_start), first, last);

	child = vmp_private_space_get_forked(parent, vma->vm_mm);
	if (!IS_ERR(child)) {
		give_to_child(vma, parent, child);
		if (wiped || snapshot_range(parent, child, first, last))
			return;
		vmp_discard_range(child, first, last);
	}
	vma->vm_private_data = NULL;
	/* This flag keeps the VMA from merging with a neighbour that has its snapshot. */
	vm_flags_set(vma, VM_DONTEXPAND);
}
