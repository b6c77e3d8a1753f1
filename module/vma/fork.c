// SPDX-License-Identifier: GPL-2.0
/*
 * A frame has one owner, and only stored copies are shared. So a fork cleans
 * the parent's dirty pages, which stay resident, and the child starts with all
 * of its pages in the store. A later fork pays only for pages written since.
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
#include "core/rmap.h"
#include "reclaim/copies.h"
#include "reclaim/evict.h"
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

static enum vmp_status alloc_spare(struct vmp_region *region, struct vmp_shared **spare)
{
	mutex_unlock(&region->lock);
	*spare = vmp_store_alloc_shared();
	mutex_lock(&region->lock);
	return *spare ? VMP_OK : VMP_NO_MEMORY;
}

/* @slot stays valid while the lock is dropped, since its VMA is locked against discards. */
static enum vmp_status share_page(struct vmp_region *region, struct vmp_slot *slot,
				  struct vmp_slot *staged, struct vmp_budget *budget)
{
	struct vmp_shared *spare = NULL;
	enum vmp_status status = VMP_OK;

	staged->history = (struct vmp_history){ vmp_slot_last_use(slot) };
	while (vmp_slot_is_hole(staged) && (!status || status == VMP_FRAME_HELD)) {
		struct vmp_frame *frame = vmp_slot_frame(slot);
		struct vmp_copy *copy = frame ? &frame->copy : &slot->copy;

		if (frame && frame->busy)
			status = vmp_busy_wait(region);
		else if (frame && vmp_frame_is_poisoned(frame))
			status = VMP_POISONED;
		else if (frame && vmp_frame_has_other_users(frame))
			status = copy_held_page(frame, &staged->copy, budget);
		else if (frame && vmp_frame_is_dirty(frame))
			status = vmp_evict_clean(frame, budget);
		else if (!vmp_store_share(copy, &staged->copy, &spare))
			status = alloc_spare(region, &spare);
		else
			break;
	}
	kfree(spare);
	return status == VMP_FRAME_HELD ? VMP_OK : status;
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
			status = share_page(parent->region, slot, staged, budget);
		if (status)
			break;
	}
	mutex_unlock(&parent->region->lock);
	return status;
}

/* This installs all pages or none, since only the first slot of a chunk can fail to be made. */
static enum vmp_status install_in_child(struct vmp_space *child, pgoff_t first, pgoff_t last,
					struct vmp_chunk *staging, long ceiling)
{
	struct vmp_region *region = child->region;
	enum vmp_status status = VMP_OK;

	mutex_lock(&region->lock);
	for (pgoff_t index = first; index <= last; index++) {
		struct vmp_slot *staged = &staging->slots[index % VMP_CHUNK_PAGES], *slot;

		if (vmp_slot_is_hole(staged))
			continue;
		status = vmp_slot_create(child, index, ceiling);
		if (status)
			break;
		slot = vmp_slot_find(child, index);
		slot->history = staged->history;
		vmp_slot_set_copy(child, slot, staged->copy);
		*staged = (struct vmp_slot){};
		vmp_account_charge_copy(&region->account, &slot->copy);
		vmp_account_charge(&region->account, VMP_USAGE_TOUCHED, 1);
	}
	mutex_unlock(&region->lock);
	return status;
}

static bool copy_chunk(struct vmp_space *parent, struct vmp_space *child, pgoff_t first,
		       pgoff_t last)
{
	struct vmp_chunk staging = {};

	for (int tries = 0; tries < TRIES_PER_CHUNK; tries++) {
		struct vmp_budget budget = vmp_budget_for(&parent->region->account, VMP_NEED_WRITE);
		enum vmp_status status;

		status = share_chunk(parent, first, last, &staging, &budget) ?:
			 install_in_child(child, first, last, &staging, budget.ceiling);
		if (!status)
			return true;
		if (status == VMP_STORE_FULL)
			vmp_copies_make_room(VMP_NEED_WRITE);
		else if (budget.overflow_failed && !vmp_writeout_wait_for_memory(parent->region))
			break;
	}
	for (int i = 0; i < VMP_CHUNK_PAGES; i++)
		vmp_store_drop(&staging.slots[i].copy);
	return false;
}

static bool find_next_page(struct vmp_space *space, pgoff_t *index, pgoff_t last)
{
	bool found;

	mutex_lock(&space->region->lock);
	found = vmp_slot_next(space, index, last);
	mutex_unlock(&space->region->lock);
	return found;
}

/* The accessed bits are harvested first, since they would go with the PTEs. */
static void unmap_parent(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	struct vmp_slot *slot;
	pgoff_t index = first;

	mutex_lock(&space->region->lock);
	while ((slot = vmp_slot_next(space, &index, last))) {
		vmp_rmap_harvest(space, slot, index, vmp_chunk_last(index, last));
		index = vmp_chunk_last(index, last) + 1;
		vmp_region_cond_resched(space->region);
	}
	mutex_unlock(&space->region->lock);
	vmp_rmap_unmap(space, first, last);
}

/* Returns false if the child has got only a part of the range, or none of it. */
static bool snapshot_range(struct vmp_space *parent, struct vmp_space *child, pgoff_t first,
			   pgoff_t last)
{
	while (find_next_page(parent, &first, last)) {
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
	 * This comes before anything that can fail. If the VMA has had a guard
	 * page, the kernel goes on to copy its PTEs, and a child without a
	 * snapshot would write to the parent's frames through them.
	 */
	if (!wiped && find_next_page(parent, &first, last))
		unmap_parent(parent, first, last);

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
