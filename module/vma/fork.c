// SPDX-License-Identifier: GPL-2.0
/*
 * A frame has one owner, and only stored copies are shared. So a fork cleans
 * the parent's dirty pages, which stay resident, and the child starts with all
 * of its pages in the store. A later fork pays only for pages written since.
 *
 * Unmapping the whole range first is what makes the snapshot atomic: a thread
 * of the parent that touches it then waits in its fault until fork() is done.
 */
#include <linux/sched/signal.h>

#include "base/counters.h"
#include "core/budget.h"
#include "core/rmap.h"
#include "reclaim/evict.h"
#include "vma/fork.h"

#define TRIES_PER_CHUNK	4

/* I/O can write to it at any time, so the child gets a copy of its own, of a still image. */
static int copy_held_page(struct vmp_frame *frame, struct vmp_copy *copy, struct vmp_budget *budget)
{
	struct vmp_region *region = vmp_frame_region(frame);
	void *image = kmemdup(folio_address(frame->folio), PAGE_SIZE, VMP_GFP_LOCKED);
	int err;

	if (!image)
		return -ENOMEM;
	mutex_unlock(&region->lock);
	err = vmp_store_write(copy, image, budget);
	kfree_sensitive(image);
	mutex_lock(&region->lock);
	return err;
}

/* The slot stays: nothing can discard in the parent during its fork. */
static int share_page(struct vmp_region *region, struct vmp_slot *slot, struct vmp_slot *child_slot,
		      struct vmp_budget *budget)
{
	struct vmp_frame *frame;
	int err = 0;

	child_slot->history = (struct vmp_history){ vmp_slot_last_use(slot) };
	while ((frame = vmp_slot_frame(slot))) {
		if (frame->busy)
			err = vmp_frames_wait(region);
		else if (vmp_frame_is_poisoned(frame))
			return -EHWPOISON;
		else if (vmp_frame_has_other_users(frame))
			return copy_held_page(frame, &child_slot->copy, budget);
		else if (vmp_frame_is_dirty(frame))
			err = vmp_evict_clean(frame, budget);
		else
			return vmp_store_share(&frame->copy, &child_slot->copy);
		if (err && err != -EBUSY)
			return err;
	}
	return vmp_store_share(&slot->copy, &child_slot->copy);
}

static int share_chunk(struct vmp_space *parent, pgoff_t first, pgoff_t last,
		       struct vmp_chunk *staging, struct vmp_budget *budget)
{
	struct vmp_slot *slot;
	pgoff_t index;
	int err = 0;

	mutex_lock(&parent->region->lock);
	vmp_for_each_slot(slot, parent, index, first, last) {
		struct vmp_slot *child_slot = &staging->slots[index % VMP_CHUNK_PAGES];

		/* An earlier try may have done this one. */
		if (vmp_slot_is_hole(child_slot))
			err = share_page(parent->region, slot, child_slot, budget);
		if (err)
			break;
	}
	mutex_unlock(&parent->region->lock);
	return err;
}

/* Only the first slot can fail, since they all lie in one chunk. */
static int install_in_child(struct vmp_space *child, pgoff_t first, pgoff_t last, struct vmp_chunk *staging,
		     long ceiling)
{
	struct vmp_region *region = child->region;
	int err = 0;

	mutex_lock(&region->lock);
	for (pgoff_t index = first; index <= last; index++) {
		struct vmp_slot *child_slot = &staging->slots[index % VMP_CHUNK_PAGES], *slot;

		if (vmp_slot_is_hole(child_slot))
			continue;
		slot = vmp_slot_create(child, index, ceiling);
		err = PTR_ERR_OR_ZERO(slot);
		if (err)
			break;
		*slot = *child_slot;
		*child_slot = (struct vmp_slot){};
		region->store_bytes += slot->copy.length;
		WRITE_ONCE(region->touched, region->touched + 1);
	}
	mutex_unlock(&region->lock);
	return err;
}

static int copy_chunk(struct vmp_space *parent, struct vmp_space *child, pgoff_t first,
		      pgoff_t last)
{
	struct vmp_chunk staging = {};
	int err = 0;

	for (int tries = 0; tries < TRIES_PER_CHUNK; tries++) {
		struct vmp_budget budget = vmp_budget_for(parent->region, VMP_NEED_WRITE);

		err = share_chunk(parent, first, last, &staging, &budget) ?:
		      install_in_child(child, first, last, &staging, budget.ceiling);
		if (!err)
			return 0;
		if (err == -ENOSPC)
			vmp_copies_make_room(VMP_NEED_WRITE);
	}
	for (int i = 0; i < VMP_CHUNK_PAGES; i++)
		vmp_store_drop(&staging.slots[i].copy);
	return err;
}

static bool find_next_page(struct vmp_space *space, pgoff_t *index, pgoff_t last)
{
	bool found;

	mutex_lock(&space->region->lock);
	found = vmp_slot_next(space, index, last);
	mutex_unlock(&space->region->lock);
	return found;
}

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

int vmp_fork_range(struct vmp_space *parent, struct vmp_space *child, pgoff_t first, pgoff_t last)
{
	mmap_assert_write_locked(parent->mm);

	if (find_next_page(parent, &first, last))
		unmap_parent(parent, first, last);
	while (find_next_page(parent, &first, last)) {
		int err = copy_chunk(parent, child, first, vmp_chunk_last(first, last));

		if (err || fatal_signal_pending(current))
			return err ?: -EINTR;
		first = vmp_chunk_last(first, last) + 1;
		cond_resched();
	}
	vmp_count(VMP_SNAPSHOTS);
	return 0;
}
