// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping a clean page's copy saves one compression when the page is evicted,
 * and costs RAM for as long as the page is resident. So it pays for pages that
 * are soon evicted again, and not for those that stay.
 *
 * A page's residency is the number of evictions in its region since it came in.
 * A copy is kept for twice the mean residency of the region's victims. Under
 * CLOCK that keeps nearly every copy. Under a policy that protects some pages,
 * it keeps only the copies of the few that are not protected. Whether they pay
 * at all is for policy/copy_return.c to say.
 *
 * A write makes a copy stale. It may stay all the same, since decoding it and storing
 * the difference as a patch takes half as long as compressing the page again.
 */
#include "base/counters.h"
#include "core/region_list.h"
#include "reclaim/copies.h"

#define RESIDENCY_SMOOTHING	64
#define MIN_KEPT_EVICTIONS	64
#define CHECKS_PER_RESTORE	2
#define DROPS_PER_RESCHED	256
#define FIRST_DROPS		32UL

void vmp_copies_note_eviction(const struct vmp_frame *frame, const struct vmp_copy *copy)
{
	struct vmp_region *region = vmp_frame_region(frame);
	struct vmp_copy_return *counts = &region->reclaim.copy_return;
	enum vmp_copy_class class = vmp_copy_class_of(copy);
	u64 *sum = &region->reclaim.residency_sum;

	*sum += vmp_frame_residency(frame) - *sum / RESIDENCY_SMOOTHING;
	vmp_copy_return_note_eviction(counts, class, copy->length, region->lists.buffered.count);
	if (copy->length && !frame->written)
		vmp_copy_return_note(counts, class, VMP_COPY_REUSED);
	vmp_copy_return_update(counts, vmp_account_resident(&region->account), PAGE_SIZE,
			       vmp_service_has_budget(region->service));
}

/* A copy that is in use, or is about to be needed, stays. Returns true if this one has gone. */
static bool drop_copy(struct vmp_frame *frame)
{
	if (frame->busy || !vmp_copy_takes_ram(&frame->copy) ||
	    (frame->state == VMP_FRAME_BUFFERED && !vmp_frame_is_dirty(frame)))
		return false;
	vmp_frame_drop_copy(frame);
	vmp_count(VMP_COPIES_DROPPED);
	return true;
}

static bool drop_oldest_copy(struct vmp_region *region)
{
	struct list_head *with_copy = &region->lists.with_copy;
	struct vmp_frame *frame = list_first_entry(with_copy, struct vmp_frame, copy_link);

	list_move_tail(&frame->copy_link, with_copy);
	return drop_copy(frame);
}

static bool oldest_has_expired(struct vmp_region *region)
{
	u64 longest = 2 * region->reclaim.residency_sum / RESIDENCY_SMOOTHING + MIN_KEPT_EVICTIONS;
	const struct vmp_frame *frame;

	frame = list_first_entry_or_null(&region->lists.with_copy, struct vmp_frame, copy_link);
	return frame && (vmp_frame_residency(frame) > longest || !vmp_region_affords_copies(region));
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

/* Copies stay during an overdraft, which is bounded only if the pages read stay clean. */
static bool is_overdrawn(const struct vmp_region *region)
{
	return vmp_store_usage() > vmp_param(store_size) && !vmp_account_overflows(&region->account);
}

/* Returns true if a restored page keeps its copy, and settles whether that outlasts a write. */
static bool keeps_copy(struct vmp_frame *frame, bool write)
{
	struct vmp_region *region = vmp_frame_region(frame);
	struct vmp_copy_return *counts = &region->reclaim.copy_return;

	if (!vmp_param(keep_copies) || is_not_worth_keeping(frame) || !has_room_for_copies(region))
		return false;
	frame->patchable = vmp_param(patch_copies) && vmp_copy_may_be_patched(&frame->copy) &&
			   vmp_copy_return_patches(counts);
	return (!write || frame->patchable) &&
	       vmp_copy_return_keeps(counts, vmp_copy_class_of(&frame->copy));
}

void vmp_copies_note_restore(struct vmp_frame *frame, bool write)
{
	struct vmp_region *region = vmp_frame_region(frame);
	bool overdrawn = is_overdrawn(region), keeps = !write;

	frame->copy.age = VMP_COPY_NEW;
	/* The other owners get that copy, once the writer has a page of its own. */
	if (write && vmp_frame_cow(frame))
		return;
	if (vmp_copy_takes_ram(&frame->copy))
		keeps = overdrawn ? !write && !frame->copy.overflowed : keeps_copy(frame, write);
	if (!keeps)
		vmp_frame_drop_copy(frame);
	for (int i = 0; i < CHECKS_PER_RESTORE && !overdrawn && oldest_has_expired(region); i++)
		drop_oldest_copy(region);
}

void vmp_copies_note_write(struct vmp_space *space, pgoff_t index)
{
	struct vmp_frame *frame;

	mutex_lock(&space->region->lock);
	frame = vmp_slot_frame(vmp_slot_find(space, index));
	if (frame && !frame->busy && frame->copy.length) {
		vmp_copy_return_note(&space->region->reclaim.copy_return,
				     vmp_copy_class_of(&frame->copy), VMP_COPY_TRAPPED);
		vmp_frame_drop_stale_copy(frame);
	}
	mutex_unlock(&space->region->lock);
}

void vmp_copies_note_quiet(struct vmp_frame *frame)
{
	if (vmp_copy_takes_ram(&frame->copy) && !is_overdrawn(vmp_frame_region(frame)))
		drop_copy(frame);
}

/* The copies that have to stay are those of frames outside the set, and of a few busy ones. */
static unsigned long drop_oldest_copies(struct vmp_region *region, unsigned long most)
{
	unsigned long dropped = 0, left;

	mutex_lock(&region->lock);
	left = vmp_account_resident(&region->account);
	left = min(left, most + left - region->set.count + FIRST_DROPS);
	for (; left && dropped < most && !list_empty(&region->lists.with_copy); left--) {
		dropped += drop_oldest_copy(region);
		if (left % DROPS_PER_RESCHED == 0)
			vmp_region_cond_resched(region);
	}
	mutex_unlock(&region->lock);
	return dropped;
}

bool vmp_copies_make_room(const struct vmp_service *service, unsigned long *dropped)
{
	unsigned long before = *dropped, goal = before + max(before, FIRST_DROPS);
	struct vmp_region *region = NULL;

	/* More than that can only have come back meanwhile, and might for ever. */
	if (before > vmp_pool_size())
		return false;
	while (*dropped < goal && (region = vmp_region_borrow_next(region)))
		if (!service || region->service == service)
			*dropped += drop_oldest_copies(region, goal - *dropped);
	if (region)
		vmp_region_give_back(region);
	return *dropped > before;
}
