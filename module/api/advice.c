// SPDX-License-Identifier: GPL-2.0
#include <linux/pagemap.h>
#include <linux/sched/signal.h>

#include "api/advice.h"
#include "core/budget.h"
#include "core/rmap.h"
#include "fault/fetch.h"
#include "fault/pin.h"
#include "reclaim/evict.h"
#include "vma/mapping.h"
#include "vma/range.h"

/* Hints that lie within the range go; the newest of the others wins where they overlap. */
static void set_hint(struct vmp_space *space, pgoff_t first, pgoff_t last, unsigned int advice)
{
	struct vmp_hint hints[VMP_HINTS] = { { first, last + 1, advice } };
	bool needed = advice != VMPOLICY_ADVISE_NORMAL;
	unsigned int count = 1;

	for (struct vmp_hint *hint = space->hints; hint < space->hints + VMP_HINTS; hint++) {
		if (!hint->end || (hint->first >= first && hint->end <= last + 1))
			continue;
		needed |= hint->first <= last && hint->end > first;
		if (count < VMP_HINTS)
			hints[count++] = *hint;
	}
	memset(space->hints, 0, sizeof(space->hints));
	memcpy(space->hints, hints + !needed, (count - !needed) * sizeof(*hints));
}

void vmp_advice_forget(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	mutex_lock(&space->region->lock);
	if (space->hints[0].end)
		set_hint(space, first, last, VMPOLICY_ADVISE_NORMAL);
	mutex_unlock(&space->region->lock);
}

/* It stops at the quota, past which it would only evict what it has just restored. */
static int will_need(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	struct vmp_region *region = space->region;
	unsigned long wanted = 0;
	struct vmp_slot *slot;
	pgoff_t index;

	vmp_for_each_slot(slot, space, index, first, last) {
		int restored;

		if (fatal_signal_pending(current))
			return -EINTR;
		/* Counted as a fault beforehand, so that PFF makes room for it. */
		region->clock.unrated.faults += vmp_slot_is_stored(slot);
		if (wanted++ > READ_ONCE(region->quota))
			break;
		restored = vmp_prefetch_page(region, space->number, index, VMP_FRAME_ACTIVE);
		if (restored == -EBUSY)
			break;
		cond_resched();
	}
	return 0;
}

static void unmap_chunk(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	struct vmp_frame *frames[VMP_CHUNK_PAGES];
	unsigned int count = 0;
	struct vmp_slot *slot;
	pgoff_t index;

	vmp_for_each_slot(slot, space, index, first, last) {
		struct vmp_frame *frame = vmp_slot_frame(slot);

		if (!frame || (frame->state != VMP_FRAME_ACTIVE &&
			       frame->state != VMP_FRAME_MLOCKED && frame->state != VMP_FRAME_IN_IO))
			continue;
		frame->mlocked = false;
		vmp_rmap_harvest_frame(frame);
		vmp_frame_set_state(frame, VMP_FRAME_ISOLATED);
		frames[count++] = frame;
	}
	vmp_evict_unmap(space->region, frames, count);
}

static int evict_chunk(struct vmp_space *space, pgoff_t index, pgoff_t last)
{
	struct vmp_region *region = space->region;
	bool made_room = false;
	struct vmp_slot *slot;

	while ((slot = vmp_slot_next(space, &index, last))) {
		struct vmp_budget budget = vmp_budget_for(region, VMP_NEED_GROWTH);
		struct vmp_frame *frame = vmp_slot_frame(slot);
		int err = 0;

		if (frame && frame->busy) {
			err = vmp_frames_wait(region);
		} else if (frame && vmp_frame_is_unmapped(frame)) {
			err = vmp_evict_frame(frame, &budget);
			if (!err)
				vmp_frame_free(region, frame);
		} else {
			index++;
		}

		if (err == -ENOSPC && !made_room) {
			made_room = true;
			vmp_copies_make_room_for(region, VMP_NEED_GROWTH);
		} else if (err) {
			return err;
		}
	}
	return 0;
}

static int page_out(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	int err = 0;

	while (!err && vmp_slot_next(space, &first, last)) {
		pgoff_t end = vmp_chunk_last(first, last);

		unmap_chunk(space, first, end);
		err = fatal_signal_pending(current) ? -EINTR : evict_chunk(space, first, end);
		first = end + 1;
	}
	return err;
}

static int advise_space(struct vmp_space *space, pgoff_t first, pgoff_t last, unsigned int advice)
{
	int err = 0;

	if (advice == VMPOLICY_ADVISE_DISCARD) {
		vmp_range_discard(space, first, last);
		return 0;
	}

	mutex_lock(&space->region->lock);
	switch (advice) {
	case VMPOLICY_ADVISE_WILLNEED:
		err = will_need(space, first, last);
		break;
	case VMPOLICY_ADVISE_PAGEOUT:
		err = page_out(space, first, last);
		break;
	case VMPOLICY_ADVISE_PIN:
		err = vmp_pin_range(space, first, last);
		break;
	case VMPOLICY_ADVISE_UNPIN:
		vmp_unpin_range(space, first, last);
		break;
	default:
		set_hint(space, first, last, advice);
	}
	mutex_unlock(&space->region->lock);
	return err;
}

int vmp_advice_check_range(u64 address, u64 length, unsigned long *end)
{
	if (!PAGE_ALIGNED(address) || length > VMPOLICY_MAX_BYTES ||
	    check_add_overflow((unsigned long)address, (unsigned long)PAGE_ALIGN(length), end))
		return -EINVAL;
	return 0;
}

/* The whole range is checked first, so that a bad one changes nothing. */
static int check_mappings(unsigned long address, unsigned long end, unsigned int advice)
{
	while (address < end) {
		struct vm_area_struct *vma = vma_lookup(current->mm, address);

		if (!vma || !vmp_mapping_space(vma))
			return -ENOMEM;
		if (advice == VMPOLICY_ADVISE_DISCARD && !(vma->vm_flags & VM_MAYWRITE))
			return -EACCES;
		address = vma->vm_end;
	}
	return 0;
}

int vmp_advise(const struct vmpolicy_advise *request)
{
	unsigned long address = request->address, end;
	int err = vmp_advice_check_range(request->address, request->length, &end);

	if (err || request->advice > VMPOLICY_ADVISE_UNPIN || request->flags || request->reserved)
		return -EINVAL;
	if (mmap_read_lock_killable(current->mm))
		return -EINTR;

	err = check_mappings(address, end, request->advice);
	while (!err && address < end) {
		struct vm_area_struct *vma = vma_lookup(current->mm, address);
		unsigned long next = min(end, vma->vm_end);

		err = advise_space(vmp_mapping_space(vma), linear_page_index(vma, address),
				   linear_page_index(vma, next - 1), request->advice);
		address = next;
	}
	mmap_read_unlock(current->mm);
	return err;
}
