// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping a clean page's copy saves one compression when the page is evicted,
 * and costs RAM for as long as it stays. So it pays for pages that pass
 * through, and not for those that settle. A copy is kept for twice the usual
 * stay of the region's victims, counted in evictions: under a clock that is
 * about every page, and under a policy that protects some, the few on probation.
 */
#include "base/counters.h"
#include "reclaim/copies.h"

#define RESIDENCY_SMOOTHING		64
#define MIN_KEPT_EVICTIONS		64
#define CHECKS_PER_RESTORE	2
#define DROPS_PER_RESCHED	256

static u32 residency_of(const struct vmp_frame *frame)
{
	return (u32)vmp_frame_region(frame)->events.evictions - frame->evictions_at_bind;
}

void vmp_copies_note_eviction(const struct vmp_frame *frame)
{
	struct vmp_region *region = vmp_frame_region(frame);

	region->residency_sum += residency_of(frame) - region->residency_sum / RESIDENCY_SMOOTHING;
}

static bool takes_own_ram(const struct vmp_copy *copy)
{
	return copy->length && !vmp_store_has_other_owners(copy);
}

/* One that cannot go, or whose frame is about to, moves to the back. */
static void drop_oldest(struct vmp_region *region)
{
	struct vmp_frame *frame = list_first_entry(&region->copies, struct vmp_frame, copy_link);

	if (frame->busy || frame->state == VMP_FRAME_BUFFERED || !takes_own_ram(&frame->copy)) {
		list_move_tail(&frame->copy_link, &region->copies);
		return;
	}
	vmp_frame_drop_copy(frame);
	vmp_count(VMP_COPIES_DROPPED);
}

static bool oldest_has_expired(struct vmp_region *region)
{
	const struct vmp_frame *frame;

	frame = list_first_entry_or_null(&region->copies, struct vmp_frame, copy_link);
	return frame && residency_of(frame) > 2 * region->residency_sum / RESIDENCY_SMOOTHING + MIN_KEPT_EVICTIONS;
}

void vmp_copies_note_restore(struct vmp_frame *frame, bool write)
{
	struct vmp_region *region = vmp_frame_region(frame);
	long usage = vmp_store_usage(), size = vmp_param(store_size);
	bool has_room = vmp_param(keep_copies) && usage < size - size / 4;

	/* An overdraft is bounded only because the pages read meanwhile stay clean. */
	if (write || (usage <= size && !has_room && takes_own_ram(&frame->copy)))
		vmp_frame_drop_copy(frame);
	for (int i = 0; i < CHECKS_PER_RESTORE && usage <= size && oldest_has_expired(region); i++)
		drop_oldest(region);
}

void vmp_copies_drop(struct vmp_region *region)
{
	mutex_lock(&region->lock);
	for (unsigned long left = region->resident; left && !list_empty(&region->copies); left--) {
		drop_oldest(region);
		if (left % DROPS_PER_RESCHED == 0)
			vmp_region_cond_resched(region);
	}
	mutex_unlock(&region->lock);
}
