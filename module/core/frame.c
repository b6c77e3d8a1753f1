// SPDX-License-Identifier: GPL-2.0
#include <linux/pagemap.h>

#include "base/counters.h"
#include "core/frame.h"
#include "core/pool.h"
#include "fault/pin.h"

#define BRIEF_WAIT	(HZ / 100)

struct vmp_pool vmp_pool ____cacheline_aligned;

static struct kmem_cache *frame_cache;

int vmp_frames_init(void)
{
	frame_cache = KMEM_CACHE(vmp_frame, 0);
	return frame_cache ? 0 : -ENOMEM;
}

void vmp_frames_exit(void)
{
	WARN_ON(vmp_pool_used() || vmp_pool_held());
	kmem_cache_destroy(frame_cache);
}

static void account(struct vmp_region *region, long sign)
{
	WRITE_ONCE(region->resident, region->resident + sign);
	vmp_count_add(VMP_DESCRIPTOR_BYTES, sign * sizeof(struct vmp_frame));
	vmp_store_charge_metadata(sign * sizeof(struct vmp_frame));
}

struct vmp_frame *vmp_frame_new(struct vmp_region *region, gfp_t gfp)
{
	struct vmp_frame *frame;
	struct folio *folio;

	lockdep_assert_held(&region->lock);
	if (!vmp_pool_charge())
		return ERR_PTR(-EBUSY);
	account(region, 1);

	mutex_unlock(&region->lock);
	frame = kmem_cache_zalloc(frame_cache, GFP_KERNEL | gfp);
	folio = frame ? folio_alloc(GFP_USER | gfp, 0) : NULL;
	mutex_lock(&region->lock);

	if (!folio) {
		if (frame)
			kmem_cache_free(frame_cache, frame);
		account(region, -1);
		vmp_pool_uncharge();
		return ERR_PTR(-ENOMEM);
	}
	frame->folio = folio;
	INIT_LIST_HEAD(&frame->copy_link);
	return frame;
}

/* I/O that still holds a discarded page frees it later. */
void vmp_frame_free(struct vmp_region *region, struct vmp_frame *frame)
{
	lockdep_assert_held(&region->lock);
	folio_put(frame->folio);
	kmem_cache_free(frame_cache, frame);
	account(region, -1);
	vmp_pool_uncharge();
}

void vmp_frame_move_to_local_node(struct vmp_frame *frame)
{
	int node = numa_mem_id();
	struct folio *local;

	if (nr_online_nodes == 1 || folio_nid(frame->folio) == node)
		return;
	local = __folio_alloc_node(GFP_NOWAIT | __GFP_HARDWALL | __GFP_THISNODE | __GFP_NOWARN, 0,
				   node);
	if (local) {
		folio_put(frame->folio);
		frame->folio = local;
	}
}

static void set_copy(struct vmp_frame *frame, const struct vmp_copy *copy)
{
	frame->copy = *copy;
	if (copy->kind == VMP_COPY_NONE)
		return;
	list_add_tail(&frame->copy_link, &vmp_frame_region(frame)->copies);
	vmp_count(VMP_KEPT_COPIES);
}

static struct vmp_copy take_copy(struct vmp_frame *frame)
{
	struct vmp_copy copy = frame->copy;

	if (copy.kind != VMP_COPY_NONE) {
		list_del_init(&frame->copy_link);
		vmp_count_add(VMP_KEPT_COPIES, -1);
		frame->copy = (struct vmp_copy){};
	}
	return copy;
}

void vmp_frame_bind(struct vmp_frame *frame, struct vmp_space *space, pgoff_t index,
		    struct vmp_slot *slot)
{
	lockdep_assert_held(&space->region->lock);

	frame->space = space;
	frame->index = index;
	frame->slot = slot;
	frame->page.last_use = slot->history.last_use;
	frame->page.age = 0;
	frame->evictions_at_bind = space->region->events.evictions;
	frame->referenced = false;
	frame->used = false;
	frame->mlocked = false;
	frame->overdue = false;
	frame->written = false;
	frame->folio->mapping = space->futex_inode->i_mapping;
	frame->folio->index = index;
	/* Or a second folio_mark_accessed() would clear the referenced flag. */
	folio_set_active(frame->folio);

	set_copy(frame, &slot->copy);
	slot->copy = (struct vmp_copy){ .kind = VMP_COPY_IN_FRAME, .frame = frame };
	vmp_pagemap_mark_warm(space, index);
}

void vmp_frame_unbind(struct vmp_frame *frame)
{
	struct vmp_region *region = vmp_frame_region(frame);

	vmp_frame_set_state(frame, VMP_FRAME_UNLISTED);
	vmp_frame_cancel_cleaning(frame);
	frame->slot->history.last_use = vmp_slot_last_use(frame->slot);
	frame->slot->copy = take_copy(frame);
	frame->folio->mapping = NULL;
	folio_clear_active(frame->folio);
	if (region->probed == frame)
		region->probed = NULL;
}

/* Moves a frame into the queue of its state, or with a negative @sign out of it. */
static void update_state_list(struct vmp_frame *frame, long sign)
{
	struct vmp_region *region = vmp_frame_region(frame);
	enum vmp_counter counter = VMP_BUFFERED_PAGES;
	struct vmp_frame_list *queue;

	switch (frame->state) {
	case VMP_FRAME_BUFFERED:
		queue = &region->buffer;
		break;
	case VMP_FRAME_REJECTED:
		queue = &region->rejected;
		break;
	case VMP_FRAME_READAHEAD:
		queue = &region->ahead;
		break;
	case VMP_FRAME_PINNED:
		queue = &region->pinned;
		counter = VMP_PINNED_PAGES;
		if (sign < 0)
			vmp_pin_uncharge(region);
		break;
	case VMP_FRAME_MLOCKED:
		queue = &region->locked;
		counter = VMP_LOCKED_PAGES;
		break;
	case VMP_FRAME_IN_IO:
		queue = &region->in_io;
		break;
	default:
		return;
	}

	if (sign > 0)
		list_add_tail(&frame->page.link, &queue->frames);
	else
		list_del(&frame->page.link);
	WRITE_ONCE(queue->count, queue->count + sign);
	if (frame->state != VMP_FRAME_IN_IO)
		vmp_count_add(counter, sign);
	if (counter != VMP_BUFFERED_PAGES)
		atomic_long_add(sign, &vmp_pool.held);
}

void vmp_frame_set_state(struct vmp_frame *frame, enum vmp_frame_state state)
{
	struct vmp_region *region = vmp_frame_region(frame);
	struct vmp_history *history = &frame->slot->history;

	lockdep_assert_held(&region->lock);
	if (frame->state == state)
		return;

	if (frame->state == VMP_FRAME_ACTIVE)
		vmp_set_remove(&region->set, &frame->page, false);
	else
		update_state_list(frame, -1);

	frame->state = state;
	if (state == VMP_FRAME_ACTIVE) {
		vmp_set_insert(&region->set, &frame->page, *history);
		history->shadow = 0;
	} else {
		update_state_list(frame, 1);
	}
}

struct vmp_frame *vmp_frame_isolate_victim(struct vmp_region *region)
{
	struct vmp_frame *frame = vmp_frame_of(region->set.policy->victim(&region->set));

	frame->slot->history.shadow = vmp_set_remove(&region->set, &frame->page, true);
	frame->slot->history.last_use = frame->page.last_use;
	frame->state = VMP_FRAME_ISOLATED;
	region->victims_since_flush++;
	return frame;
}

void vmp_frame_adopt_copy(struct vmp_frame *frame, const struct vmp_copy *copy)
{
	vmp_frame_cancel_cleaning(frame);
	set_copy(frame, copy);
	vmp_frame_region(frame)->store_bytes += copy->length;
	folio_clear_dirty(frame->folio);
	folio_clear_referenced(frame->folio);
}

void vmp_frame_drop_copy(struct vmp_frame *frame)
{
	struct vmp_copy copy = take_copy(frame);

	if (copy.kind == VMP_COPY_NONE)
		return;
	folio_set_dirty(frame->folio);
	vmp_frame_region(frame)->store_bytes -= copy.length;
	vmp_store_drop(&copy);
}

void vmp_frame_queue_cleaning(struct vmp_frame *frame)
{
	vmp_frame_drop_copy(frame);
	if (list_empty(&frame->copy_link))
		list_add_tail(&frame->copy_link, &vmp_frame_region(frame)->to_clean);
}

void vmp_frame_cancel_cleaning(struct vmp_frame *frame)
{
	if (frame->copy.kind != VMP_COPY_NONE)
		return;
	list_del_init(&frame->copy_link);
	vmp_frame_region(frame)->cleanings_scheduled -= frame->scheduled;
	frame->scheduled = false;
}

void vmp_frame_set_busy(struct vmp_frame *frame)
{
	lockdep_assert_held(&vmp_frame_region(frame)->lock);
	frame->busy = true;
}

void vmp_frame_clear_busy(struct vmp_frame *frame)
{
	struct vmp_region *region = vmp_frame_region(frame);

	lockdep_assert_held(&region->lock);
	frame->busy = false;
	WRITE_ONCE(region->busy_seq, region->busy_seq + 1);
	if (region->waiters)
		wake_up_all(&region->wait);
}

static unsigned long begin_wait(struct vmp_region *region)
{
	unsigned long busy_seq = region->busy_seq;

	region->waiters++;
	mutex_unlock(&region->lock);
	return busy_seq;
}

static void end_wait(struct vmp_region *region)
{
	mutex_lock(&region->lock);
	region->waiters--;
}

static int wait_killable(struct vmp_region *region, long timeout)
{
	unsigned long busy_seq = begin_wait(region);

	wait_event_killable_timeout(region->wait, READ_ONCE(region->busy_seq) != busy_seq, timeout);
	end_wait(region);
	return fatal_signal_pending(current) ? -EINTR : 0;
}

int vmp_frames_wait(struct vmp_region *region)
{
	return wait_killable(region, MAX_SCHEDULE_TIMEOUT);
}

/* This only paces a retry, so it sleeps in real time even while the clocks are stopped. */
int vmp_frames_wait_briefly(struct vmp_region *region)
{
	return wait_killable(region, BRIEF_WAIT);
}

/* A frame is busy only for one page's worth of work, so this too is short. */
void vmp_frames_wait_uninterruptible(struct vmp_region *region)
{
	unsigned long busy_seq = begin_wait(region);

	wait_event(region->wait, READ_ONCE(region->busy_seq) != busy_seq);
	end_wait(region);
}
