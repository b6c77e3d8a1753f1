// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/signal.h>

#include "base/counters.h"
#include "core/cost.h"
#include "core/cow.h"
#include "core/rmap.h"
#include "fault/map.h"
#include "fault/readahead.h"
#include "reclaim/evict.h"
#include "reclaim/watermarks.h"

/* A run is this long only once its stream has been followed three times. */
#define MIN_MAPPED_RUN	8

/*
 * Hints that lie within the range are dropped. Those that only overlap it stay,
 * behind the new one, which is why even NORMAL sometimes needs a hint of its own.
 */
void vmp_hint_set(struct vmp_space *space, pgoff_t first, pgoff_t last, unsigned int advice)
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

void vmp_hint_forget(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	mutex_lock(&space->region->lock);
	if (space->hints[0].end)
		vmp_hint_set(space, first, last, VMPOLICY_ADVISE_NORMAL);
	mutex_unlock(&space->region->lock);
}

/* Advice given by madvise() comes before the hints given by ioctl. */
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

/* Unmaps the run that a stream has just left, so that its frames are the next to be reused. */
static void drop_behind(struct vmp_space *space, const struct vmp_stream *stream)
{
	struct vmp_region *region = space->region;
	unsigned long capacity = vmp_account_capacity(&region->account);
	struct vmp_frame *frames[VMP_MAX_BATCH];
	unsigned int count = 0;

	if (!stream->run.pages || !vmp_readahead_drops_behind(&region->readahead, capacity) ||
	    !vmp_param(drop_behind) || vmp_spare_frames(region) > vmp_watermarks(region).high)
		return;
	for (unsigned int i = min(stream->run.pages + 1, VMP_MAX_BATCH); i--;) {
		struct vmp_frame *frame;

		frame = vmp_slot_frame(vmp_slot_find(space, stream->last - i * stream->run.stride));
		/* A page that came in long ago is not the stream's, so the policy judges it. */
		if (!frame || frame->state != VMP_FRAME_ACTIVE ||
		    vmp_frame_residency(frame) > capacity / 8)
			continue;
		vmp_rmap_harvest_frame(frame);
		vmp_frame_set_state(frame, VMP_FRAME_ISOLATED);
		frames[count++] = frame;
	}
	vmp_count_add(VMP_DROPPED_BEHIND, count);
	vmp_evict_unmap(region, frames, count);
	vmp_daemon_wake_to_clean(region);
}

struct vmp_run vmp_read_ahead(struct vmp_fetch *fetch, struct vm_area_struct *vma)
{
	struct vmp_region *region = fetch->space->region;
	struct vmp_frame_list *untouched = &region->lists.readahead;
	unsigned long room = vmp_account_capacity(&region->account) / 8;
	unsigned int most = min_t(unsigned long, vmp_setting(region, prefetch), room / 2);
	enum vmpolicy_advice advice = advice_for(fetch, vma);
	struct vmp_run run = { .stride = 1, .pages = most };
	pgoff_t index = fetch->index;
	unsigned int done;

	if (!most || advice == VMPOLICY_ADVISE_RANDOM)
		return (struct vmp_run){};
	if (advice == VMPOLICY_ADVISE_NORMAL) {
		struct vmp_stream before;

		run = vmp_readahead_plan(&region->readahead, index, most, &before);
		drop_behind(fetch->space, &before);
	}

	/* The run ends with the VMA, since the next one may be in a fork or a move. */
	for (done = 0; done < run.pages && (index += run.stride) - vma->vm_pgoff < vma_pages(vma);
	     done++) {
		enum vmp_prefetch_result result;

		result = vmp_prefetch_page(region, fetch->space->number, index,
					   VMP_FRAME_READAHEAD);
		if (result == VMP_PREFETCH_RESTORED) {
			region->events.readahead_pages++;
			vmp_count(VMP_READAHEAD_PAGES);
		} else if (result != VMP_PREFETCH_NOT_STORED) {
			break;
		}
		if (untouched->count > min_t(unsigned long, room, VMP_STREAMS * most))
			vmp_evict_unused_readahead(vmp_frame_list_first(untouched));
	}
	run.pages = done;
	return run;
}

/* The page joins the set as if it had faulted, but is in the working set only once it is used. */
static void map_ahead(struct vmp_frame *frame, struct vm_area_struct *vma)
{
	struct vmp_region *region = vmp_frame_region(frame);

	region->pff.unrated.faults++;
	vmp_cost_note_refault(region);
	vmp_cost_note_reuse(region, vmp_slot_last_use(frame->slot));
	vmp_frame_mark_referenced(frame);
	frame->untouched = true;
	vmp_frame_set_state(frame, VMP_FRAME_ACTIVE);
	vmp_map_untouched(vma, frame->index, frame->folio);
}

/*
 * The last page stays unmapped, and its fault shows that the run was used. A stream
 * that writes would fault on read-only PTEs all the same, and is left alone.
 */
void vmp_read_ahead_map(const struct vmp_fetch *fetch, struct vm_area_struct *vma)
{
	struct vmp_frame *last = NULL;
	pgoff_t index = fetch->index;

	if (fetch->ahead.pages < MIN_MAPPED_RUN || !fetch->only_maps ||
	    vma->vm_mm != current->mm || !(vma->vm_flags & VM_READ))
		return;
	for (unsigned int i = 0; i < fetch->ahead.pages; i++) {
		struct vmp_frame *frame;

		index += fetch->ahead.stride;
		frame = vmp_slot_frame(vmp_slot_find(fetch->space, index));
		if (!frame || frame->state != VMP_FRAME_READAHEAD || frame->busy ||
		    frame->mapped_before || vmp_frame_is_poisoned(frame))
			continue;
		if (last) {
			frame->mapped_before = last->mapped_before + 1;
			last->mapped_before = 0;
			map_ahead(last, vma);
		}
		last = frame;
	}
}

enum vmp_status vmp_read_range(struct vmp_space *space, pgoff_t first, pgoff_t last)
{
	struct vmp_region *region = space->region;
	unsigned long wanted = 0;
	struct vmp_slot *slot;
	pgoff_t index;

	vmp_for_each_slot(slot, space, index, first, last) {
		if (fatal_signal_pending(current))
			return VMP_KILLED;
		/* The page counts as a fault beforehand, so that PFF raises the quota for it. */
		region->pff.unrated.faults += vmp_slot_needs_restoring(slot);
		/* Past the quota, each page would evict one that has just been restored. */
		if (wanted++ > vmp_account_quota(&region->account))
			break;
		if (vmp_prefetch_page(region, space->number, index, VMP_FRAME_ACTIVE) ==
		    VMP_PREFETCH_NO_FRAME)
			break;
		cond_resched();
	}
	return VMP_OK;
}
