// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping a clean page's copy saves one compression when the page is evicted,
 * and costs RAM for as long as the page is resident. So it pays for pages that
 * are soon evicted again, and not for those that stay.
 *
 * A page's residency is the number of evictions in its region since it came in.
 * A copy is kept for twice the mean residency of the region's victims. Under
 * CLOCK that keeps nearly every copy. Under a policy that protects some pages,
 * it keeps only the copies of the few that are not protected.
 */
#include "base/counters.h"
#include "core/region_list.h"
#include "reclaim/copies.h"

#define RESIDENCY_SMOOTHING	64
#define MIN_KEPT_EVICTIONS	64
#define CHECKS_PER_RESTORE	2
#define DROPS_PER_RESCHED	256

static u32 residency_of(const struct vmp_frame *frame)
{
	return (u32)vmp_frame_region(frame)->events.evictions - frame->evictions_at_bind;
}

void vmp_copies_note_eviction(const struct vmp_frame *frame)
{
	u64 *sum = &vmp_frame_region(frame)->reclaim.residency_sum;

	*sum += residency_of(frame) - *sum / RESIDENCY_SMOOTHING;
}

static bool takes_own_ram(const struct vmp_copy *copy)
{
	return copy->length || copy->overflowed;
}

/* A copy that is in use, is about to be needed, or would free no RAM goes to the back instead. */
static void drop_oldest_copy(struct vmp_region *region)
{
	struct list_head *with_copy = &region->lists.with_copy;
	struct vmp_frame *frame = list_first_entry(with_copy, struct vmp_frame, copy_link);

	if (frame->busy || frame->state == VMP_FRAME_BUFFERED || !takes_own_ram(&frame->copy)) {
		list_move_tail(&frame->copy_link, with_copy);
		return;
	}
	vmp_frame_drop_copy(frame);
	vmp_count(VMP_COPIES_DROPPED);
}

static bool oldest_has_expired(struct vmp_region *region)
{
	u64 longest = 2 * region->reclaim.residency_sum / RESIDENCY_SMOOTHING + MIN_KEPT_EVICTIONS;
	const struct vmp_frame *frame;

	frame = list_first_entry_or_null(&region->lists.with_copy, struct vmp_frame, copy_link);
	return frame && (residency_of(frame) > longest || !vmp_region_affords_copies(region));
}

static bool has_room_for_copies(const struct vmp_region *region)
{
	const struct vmp_store *store = vmp_region_store(region);
	long size = vmp_param(store_size);

	return vmp_store_usage() < size - size / 4 && vmp_region_affords_copies(region) &&
	       !vmp_store_is_past_limit(store, READ_ONCE(store->limit) / 4);
}

/*
 * A copy of that size would double its page's RAM, and in overflow saves no compression.
 * One in a cluster would make the page's next fault slow too.
 */
static bool is_not_worth_keeping(const struct vmp_frame *frame)
{
	return frame->copy.overflowed || vmp_copy_is_in_cluster(&frame->copy) ||
	       (frame->copy.length == PAGE_SIZE && vmp_frame_region(frame)->settings.frugal);
}

void vmp_copies_note_restore(struct vmp_frame *frame, bool write)
{
	struct vmp_region *region = vmp_frame_region(frame);
	/* Copies stay during an overdraft, which is bounded only if the pages read stay clean. */
	bool overdrawn = vmp_store_usage() > vmp_param(store_size) &&
			 !vmp_account_overflows(&region->account);
	bool worth_keeping = overdrawn ? !frame->copy.overflowed :
			     vmp_param(keep_copies) && has_room_for_copies(region) &&
			     !is_not_worth_keeping(frame);

	frame->copy.age = VMP_COPY_NEW;
	/* The other owners get that copy, once the writer has a page of its own. */
	if (write && vmp_frame_cow(frame))
		return;
	if (write || (!worth_keeping && takes_own_ram(&frame->copy)))
		vmp_frame_drop_copy(frame);
	for (int i = 0; i < CHECKS_PER_RESTORE && !overdrawn && oldest_has_expired(region); i++)
		drop_oldest_copy(region);
}

static void drop_all_copies(struct vmp_region *region)
{
	unsigned long left;

	mutex_lock(&region->lock);
	left = vmp_account_resident(&region->account);
	for (; left && !list_empty(&region->lists.with_copy); left--) {
		drop_oldest_copy(region);
		if (left % DROPS_PER_RESCHED == 0)
			vmp_region_cond_resched(region);
	}
	mutex_unlock(&region->lock);
}

void vmp_copies_make_room(const struct vmp_service *service)
{
	struct vmp_region *region = NULL;

	while ((region = vmp_region_borrow_next(region)))
		if (!service || region->service == service)
			drop_all_copies(region);
}
