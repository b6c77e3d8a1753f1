// SPDX-License-Identifier: GPL-2.0
#include "core/policy_host.h"
#include "core/rmap.h"

#define MAX_SCHEDULED_CLEANINGS	32
/*
 * If every page has been referenced, a policy's hand makes a whole lap in one fault. After so
 * many pages it is told that the next has not been. If that is wrong, the buffer rescues the page.
 */
#define MAX_SECOND_CHANCES	1024

/**
 * struct policy_call - what one call into the policy knows about the page tables
 * @harvested: the frame whose PTEs were read last, or NULL
 * @sampling: the accessed bit of that frame need not be read again either
 * @walk: the walk of the page tables, unless @sampling
 * @chances: how many more pages the policy may find referenced
 *
 * This saves walks of the page tables. It lives on the caller's stack, and
 * set->host_state points to it during the call. In a call that has none, each
 * of the policy's questions costs a walk.
 */
struct policy_call {
	const struct vmp_frame *harvested;
	bool sampling;
	struct vmp_rmap_walk *walk;
	unsigned long chances;
};

static void harvest_frame(struct policy_call *call, struct vmp_frame *frame)
{
	if (call && call->walk)
		vmp_rmap_walk_harvest(call->walk, frame);
	else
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
	struct policy_call *call = set->host_state;
	bool referenced;

	if (call && !call->chances)
		return false;
	referenced = is_referenced(set, page);
	vmp_frame_of(page)->referenced = false;
	if (call)
		call->chances -= referenced;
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

unsigned int vmp_policy_isolate_victims(struct vmp_region *region, struct vmp_frame **frames,
					unsigned int most)
{
	struct vmp_rmap_walk walk = {};
	struct policy_call call = {
		.walk = &walk,
		/* A batch of 1 asks for the policy's exact decisions. */
		.chances = vmp_setting(region, batch) == 1 ? ULONG_MAX : MAX_SECOND_CHANCES,
	};
	struct vmp_set *set = &region->set;
	unsigned int count;

	set->host_state = &call;
	for (count = 0; count < most && call.chances; count++) {
		frames[count] = vmp_frame_of(set->policy->victim(set));
		vmp_frame_isolate_victim(frames[count]);
		if (!is_harvested(&call, frames[count]))
			harvest_frame(&call, frames[count]);
	}
	vmp_rmap_walk_end(&walk);
	set->host_state = NULL;
	return count;
}

void vmp_policy_sampled(struct vmp_frame *frame, bool used)
{
	struct policy_call call = { .harvested = frame, .sampling = true, .chances = ULONG_MAX };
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
