// SPDX-License-Identifier: GPL-2.0
#include "core/policy_host.h"
#include "core/rmap.h"

#define MAX_SCHEDULED_CLEANINGS	32

/**
 * struct policy_call - what one call into the policy knows about the page tables
 * @harvested: the frame whose PTEs were read last, or NULL
 * @sampling: the accessed bit of that frame need not be read again either
 *
 * This saves walks of the page tables. It lives on the caller's stack, and
 * set->host_state points to it during the call. In a call that has none, each
 * of the policy's questions costs a walk.
 */
struct policy_call {
	const struct vmp_frame *harvested;
	bool sampling;
};

static void harvest_frame(struct policy_call *call, struct vmp_frame *frame)
{
	vmp_rmap_harvest_frame(frame);
	if (call)
		call->harvested = frame;
}

static bool is_harvested(const struct policy_call *call, const struct vmp_frame *frame)
{
	return call && call->harvested == frame;
}

static bool is_referenced(struct vmp_set *set, struct vmp_page *page)
{
	struct vmp_frame *frame = vmp_frame_of(page);
	struct policy_call *call = set->host_state;

	if (!is_harvested(call, frame) || !call->sampling)
		harvest_frame(call, frame);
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
	return vmp_frame_is_dirty(vmp_frame_of(page));
}

static bool schedule_clean(struct vmp_set *set, struct vmp_page *page)
{
	struct vmp_frame *frame = vmp_frame_of(page);
	struct vmp_frame_lists *lists = &vmp_frame_region(frame)->lists;

	if (frame->scheduled || frame->busy)
		return true;
	if (!vmp_region_cleans_ahead(vmp_frame_region(frame)) ||
	    lists->cleanings_scheduled >= MAX_SCHEDULED_CLEANINGS)
		return false;
	vmp_frame_queue_cleaning(frame);
	frame->scheduled = true;
	lists->cleanings_scheduled++;
	return true;
}

static const struct vmp_host host = {
	.test_and_clear_referenced = test_and_clear_referenced,
	.is_referenced = is_referenced,
	.is_dirty = is_dirty,
	.schedule_clean = schedule_clean,
};

void vmp_policy_isolate_victims(struct vmp_region *region, struct vmp_frame **frames,
				unsigned int count)
{
	struct vmp_set *set = &region->set;
	struct policy_call call = {};

	set->host_state = &call;
	for (unsigned int i = 0; i < count; i++) {
		frames[i] = vmp_frame_of(set->policy->victim(set));
		vmp_frame_isolate_victim(frames[i]);
		if (!is_harvested(&call, frames[i]))
			harvest_frame(&call, frames[i]);
	}
	set->host_state = NULL;
}

void vmp_policy_sampled(struct vmp_frame *frame, bool used)
{
	struct policy_call call = { .harvested = frame, .sampling = true };
	struct vmp_set *set = &vmp_frame_region(frame)->set;

	set->host_state = &call;
	set->policy->sampled(set, &frame->page, used);
	set->host_state = NULL;
}

void vmp_policy_refresh(struct vmp_region *region)
{
	long frames = vmp_account_capacity(&region->account);

	lockdep_assert_held(&region->lock);
	region->set.capacity = max_t(long, frames - vmp_frame_lists_held(&region->lists), 1);
	region->set.tau = vmp_setting(region, tau_ms);
}

/* Moves the ACTIVE frames to @pages, and clears the shadows, which another policy cannot read. */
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
