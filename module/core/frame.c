// SPDX-License-Identifier: GPL-2.0
#include <linux/pagemap.h>

#include "base/counters.h"
#include "core/frame.h"

#define TO(state)	BIT(VMP_FRAME_##state)

/*
 * These are the states that a frame may go to from each state. A frame goes to
 * UNLISTED when it is discarded or loses its page, and to ACTIVE when its page
 * is touched, or what held it has ended.
 */
static const u16 transitions[VMP_FRAME_STATES] = {
	[VMP_FRAME_UNLISTED]	= TO(ACTIVE) | TO(READAHEAD) | TO(BUFFERED),
	[VMP_FRAME_ACTIVE]	= TO(UNLISTED) | TO(ISOLATED) | TO(PINNED) | TO(MLOCKED),
	[VMP_FRAME_ISOLATED]	= TO(BUFFERED) | TO(MLOCKED) | TO(IN_IO),
	[VMP_FRAME_PINNED]	= TO(UNLISTED) | TO(ACTIVE),
	[VMP_FRAME_MLOCKED]	= TO(UNLISTED) | TO(ACTIVE) | TO(ISOLATED) | TO(PINNED),
	[VMP_FRAME_IN_IO]	= TO(UNLISTED) | TO(ACTIVE) | TO(ISOLATED),
	[VMP_FRAME_BUFFERED]	= TO(UNLISTED) | TO(ACTIVE) | TO(REJECTED) | TO(IN_IO),
	[VMP_FRAME_REJECTED]	= TO(UNLISTED) | TO(ACTIVE) | TO(IN_IO),
	[VMP_FRAME_READAHEAD]	= TO(ACTIVE) | TO(BUFFERED),
};

static struct kmem_cache *frame_cache;

int vmp_frames_init(void)
{
	frame_cache = KMEM_CACHE(vmp_frame, 0);
	return frame_cache ? 0 : -ENOMEM;
}

void vmp_frames_exit(void)
{
	WARN_ON(vmp_pool_used() || vmp_pool_held() || atomic_long_read(&vmp_pool.exempt));
	kmem_cache_destroy(frame_cache);
}

static void count_descriptor_bytes(struct vmp_region *region, long bytes)
{
	vmp_count_add(VMP_DESCRIPTOR_BYTES, bytes);
	vmp_store_charge_metadata(vmp_region_store(region), bytes);
}

static bool charge_frame(struct vmp_region *region, bool insists)
{
	if (!vmp_service_charge_frame(region->service, insists))
		return false;
	vmp_account_charge(&region->account, VMP_USAGE_RESIDENT, 1);
	count_descriptor_bytes(region, sizeof(struct vmp_frame));
	return true;
}

static void uncharge_region(struct vmp_region *region)
{
	vmp_account_uncharge(&region->account, VMP_USAGE_RESIDENT, 1);
	count_descriptor_bytes(region, -(long)sizeof(struct vmp_frame));
}

enum vmp_status vmp_frame_new(struct vmp_region *region, bool insists, gfp_t gfp,
			      struct vmp_frame **frame)
{
	struct vmp_charge_scope scope;
	struct vmp_frame *new;
	struct folio *folio;

	lockdep_assert_held(&region->lock);
	if (!charge_frame(region, insists))
		return VMP_POOL_FULL;

	scope = vmp_charge_scope_begin(region);
	mutex_unlock(&region->lock);
	new = kmem_cache_zalloc(frame_cache, GFP_KERNEL | gfp);
	folio = new ? folio_alloc(GFP_USER | __GFP_ACCOUNT | gfp, 0) : NULL;
	mutex_lock(&region->lock);
	vmp_charge_scope_end(scope);

	if (!folio) {
		if (new)
			kmem_cache_free(frame_cache, new);
		uncharge_region(region);
		vmp_service_uncharge_frame(region->service);
		return VMP_NO_MEMORY;
	}
	new->folio = folio;
	INIT_LIST_HEAD(&new->copy_link);
	*frame = new;
	return VMP_OK;
}

void vmp_frame_release(struct vmp_region *region, struct vmp_frame *frame, bool orphaned)
{
	lockdep_assert_held(&region->lock);
	folio_put(frame->folio);
	kmem_cache_free(frame_cache, frame);
	uncharge_region(region);
	if (!orphaned)
		vmp_service_uncharge_frame(region->service);
}

void vmp_frame_move_to_local_node(struct vmp_region *region, struct vmp_frame *frame)
{
	const gfp_t gfp = VMP_GFP_LOCKED | __GFP_HARDWALL | __GFP_THISNODE | __GFP_ACCOUNT;
	struct vmp_charge_scope scope;
	int node = numa_mem_id();
	struct folio *local;

	if (nr_online_nodes == 1 || folio_nid(frame->folio) == node)
		return;
	scope = vmp_charge_scope_begin(region);
	local = __folio_alloc_node(gfp, 0, node);
	vmp_charge_scope_end(scope);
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
	if (vmp_copy_takes_ram(copy))
		list_add_tail(&frame->copy_link, &vmp_frame_region(frame)->lists.with_copy);
	vmp_count(VMP_KEPT_COPIES);
}

static struct vmp_copy take_copy(struct vmp_frame *frame)
{
	struct vmp_copy_return *counts = &vmp_frame_region(frame)->reclaim.copy_return;
	struct vmp_copy copy = frame->copy;

	if (copy.kind != VMP_COPY_NONE) {
		if (!frame->written)
			counts->classes[vmp_copy_class_of(&copy)].held +=
				(u64)copy.length * vmp_frame_residency(frame);
		if (!frame->queued)
			list_del_init(&frame->copy_link);
		frame->patchable = false;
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
	frame->unasked = false;
	frame->untouched = false;
	frame->incompressible = false;
	frame->idle_scans = 0;
	frame->mapped_before = 0;
	if (!vmp_frame_cow(frame))
		vmp_frame_set_exclusive(frame);

	set_copy(frame, &slot->copy);
	vmp_slot_set_copy(space, slot,
			  (struct vmp_copy){ .kind = VMP_COPY_IN_FRAME, .frame = frame });
	vmp_pagemap_mark_warm(space, index);
}

void vmp_frame_unbind(struct vmp_frame *frame)
{
	vmp_frame_set_state(frame, VMP_FRAME_UNLISTED);
	vmp_frame_cancel_cleaning(frame);
	frame->slot->history.last_use = vmp_slot_last_use(frame->slot);
	vmp_slot_set_copy(frame->space, frame->slot, take_copy(frame));
	frame->folio->mapping = NULL;
}

/* Puts a frame on the list of its state, or with a negative @sign takes it off. */
static void update_state_list(struct vmp_frame *frame, long sign)
{
	struct vmp_region *region = vmp_frame_region(frame);
	enum vmp_counter counter = VMP_BUFFERED_PAGES;
	struct vmp_frame_list *list;

	switch (frame->state) {
	case VMP_FRAME_BUFFERED:
		list = &region->lists.buffered;
		break;
	case VMP_FRAME_REJECTED:
		list = &region->lists.rejected;
		break;
	case VMP_FRAME_READAHEAD:
		list = &region->lists.readahead;
		break;
	case VMP_FRAME_PINNED:
		list = &region->lists.pinned;
		counter = VMP_PINNED_PAGES;
		/* The matching charge can be refused, so fault/pin.c makes it beforehand. */
		if (sign < 0)
			atomic_long_dec(vmp_region_locked_vm(region));
		break;
	case VMP_FRAME_MLOCKED:
		list = &region->lists.mlocked;
		counter = VMP_LOCKED_PAGES;
		break;
	case VMP_FRAME_IN_IO:
		list = &region->lists.in_io;
		break;
	default:
		return;
	}

	if (sign > 0)
		list_add_tail(&frame->page.link, &list->frames);
	else
		list_del(&frame->page.link);
	WRITE_ONCE(list->count, list->count + sign);
	if (frame->state != VMP_FRAME_IN_IO)
		vmp_count_add(counter, sign);
	if (vmp_frame_is_unmapped(frame))
		return;
	atomic_long_add(sign, frame->state == VMP_FRAME_IN_IO ? &vmp_pool.in_io : &vmp_pool.held);
	if (vmp_account_overflows(&region->account))
		atomic_long_add(sign, &vmp_pool.exempt);
}

/* Every change of state goes through here, and is checked under CONFIG_DEBUG_VM. */
static void enter_state(struct vmp_frame *frame, enum vmp_frame_state state)
{
	VM_WARN_ONCE(!(transitions[frame->state] & BIT(state)),
		     "vmpolicy: a frame goes from state %u to %u\n", frame->state, state);
	frame->state = state;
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

	enter_state(frame, state);
	if (state == VMP_FRAME_ACTIVE) {
		vmp_set_insert(&region->set, &frame->page, *history);
		history->shadow = 0;
	} else {
		update_state_list(frame, 1);
	}
}

void vmp_frame_isolate_victim(struct vmp_frame *frame)
{
	struct vmp_history *history = &frame->slot->history;

	history->shadow = vmp_set_remove(&vmp_frame_region(frame)->set, &frame->page, true);
	history->last_use = frame->page.last_use;
	enter_state(frame, VMP_FRAME_ISOLATED);
}

void vmp_frame_adopt_copy(struct vmp_frame *frame, const struct vmp_copy *copy)
{
	vmp_frame_cancel_cleaning(frame);
	set_copy(frame, copy);
	vmp_account_charge_copy(&vmp_frame_region(frame)->account, copy);
	folio_clear_dirty(frame->folio);
}

struct vmp_copy vmp_frame_give_up_copy(struct vmp_frame *frame)
{
	vmp_account_uncharge_copy(&vmp_frame_region(frame)->account, &frame->copy);
	return take_copy(frame);
}

void vmp_frame_drop_copy(struct vmp_frame *frame)
{
	struct vmp_copy copy;

	if (frame->copy.kind == VMP_COPY_NONE)
		return;
	folio_set_dirty(frame->folio);
	copy = vmp_frame_give_up_copy(frame);
	vmp_store_drop(vmp_region_store(vmp_frame_region(frame)), &copy);
}

void vmp_frame_drop_stale_copy(struct vmp_frame *frame)
{
	if (frame->copy.kind != VMP_COPY_NONE && !frame->patchable && !frame->busy &&
	    vmp_frame_is_dirty(frame))
		vmp_frame_drop_copy(frame);
}

void vmp_frame_queue_cleaning(struct vmp_frame *frame)
{
	vmp_frame_drop_stale_copy(frame);
	if (!frame->queued)
		list_move_tail(&frame->copy_link, &vmp_frame_region(frame)->lists.to_clean);
	frame->queued = true;
}

void vmp_frame_cancel_cleaning(struct vmp_frame *frame)
{
	struct vmp_frame_lists *lists = &vmp_frame_region(frame)->lists;

	if (!frame->queued)
		return;
	list_del_init(&frame->copy_link);
	if (vmp_copy_takes_ram(&frame->copy))
		list_add_tail(&frame->copy_link, &lists->with_copy);
	lists->cleanings_scheduled -= frame->scheduled;
	frame->queued = false;
	frame->scheduled = false;
}
