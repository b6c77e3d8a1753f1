// SPDX-License-Identifier: GPL-2.0
#include "core/policy_host.h"
#include "core/pool.h"
#include "core/rmap.h"
#include "reclaim/daemon.h"

#define MOST_SCHEDULED_CLEANINGS	32

static struct vmp_region *region_of(struct vmp_set *set)
{
	return container_of(set, struct vmp_region, set);
}

static bool is_referenced(struct vmp_set *set, struct vmp_page *page)
{
	struct vmp_frame *frame = vmp_frame_of(page);

	if (!region_of(set)->sampling || region_of(set)->probed != frame)
		vmp_rmap_harvest_frame(frame);
	return frame->referenced;
}

static bool test_and_clear_referenced(struct vmp_set *set, struct vmp_page *page)
{
	bool referenced = is_referenced(set, page);

	vmp_frame_of(page)->referenced = false;
	return referenced;
}

static bool is_dirty(struct vmp_set *set, struct vmp_page *page)
{
	struct vmp_frame *frame = vmp_frame_of(page);

	if (!vmp_frame_is_dirty(frame) && region_of(set)->probed != frame)
		vmp_rmap_harvest_frame(frame);
	return vmp_frame_is_dirty(frame);
}

static bool schedule_clean(struct vmp_set *set, struct vmp_page *page)
{
	struct vmp_region *region = region_of(set);
	struct vmp_frame *frame = vmp_frame_of(page);

	if (frame->scheduled || frame->busy)
		return true;
	if (!vmp_cleans_ahead() || region->cleanings_scheduled >= MOST_SCHEDULED_CLEANINGS)
		return false;
	vmp_frame_queue_cleaning(frame);
	frame->scheduled = true;
	region->cleanings_scheduled++;
	return true;
}

static const struct vmp_host host = {
	.test_and_clear_referenced = test_and_clear_referenced,
	.is_referenced = is_referenced,
	.is_dirty = is_dirty,
	.schedule_clean = schedule_clean,
};

void vmp_policy_refresh(struct vmp_region *region)
{
	long frames = min(READ_ONCE(region->quota), vmp_pool_size());

	lockdep_assert_held(&region->lock);
	region->set.capacity = max_t(long, frames - vmp_region_held(region), 1);
	region->set.tau = vmp_setting(region, tau_ms);
}

/* One policy's shadows mean nothing to another. */
static void empty_set(struct vmp_region *region, struct list_head *pages)
{
	struct vmp_space *space;
	struct vmp_slot *slot;
	pgoff_t index;

	list_for_each_entry(space, &region->spaces, node) {
		vmp_for_each_slot(slot, space, index, 0, VMP_LAST_INDEX) {
			struct vmp_frame *frame = vmp_slot_frame(slot);

			slot->history.shadow = 0;
			if (frame && frame->state == VMP_FRAME_ACTIVE) {
				vmp_frame_set_state(frame, VMP_FRAME_UNLISTED);
				list_add_tail(&frame->page.link, pages);
			}
			cond_resched();
		}
	}
}

int vmp_policy_switch(struct vmp_region *region, const struct vmp_policy *policy)
{
	void *state = kvzalloc(policy->state_size, GFP_KERNEL_ACCOUNT);
	struct vmp_page *page, *next;
	LIST_HEAD(pages);

	if (!state)
		return -ENOMEM;

	mutex_lock(&region->lock);
	if (policy != region->set.policy) {
		empty_set(region, &pages);
		swap(region->set.state, state);
		region->set.policy = policy;
		region->set.host = &host;
		vmp_policy_refresh(region);
		policy->init(&region->set);
		list_for_each_entry_safe(page, next, &pages, link) {
			list_del(&page->link);
			vmp_frame_set_state(vmp_frame_of(page), VMP_FRAME_ACTIVE);
			cond_resched();
		}
	}
	mutex_unlock(&region->lock);
	kvfree(state);
	return 0;
}
