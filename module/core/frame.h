/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A frame is a page of RAM that the module has taken from the kernel, together
 * with its descriptor. This file makes and frees frames, binds them to slots, and
 * moves them from state to state.
 */
#ifndef VMP_CORE_FRAME_H
#define VMP_CORE_FRAME_H

#include "core/pagemap.h"

/**
 * enum vmp_frame_state - which list a frame is on, and why
 * @VMP_FRAME_UNLISTED: It is on no list: it is unbound, being filled, being
 *	discarded, or passing from one policy to another.
 * @VMP_FRAME_ACTIVE: It is in the policy's set, and may be mapped.
 * @VMP_FRAME_ISOLATED: It is a victim that is being unmapped, and is on no list.
 * @VMP_FRAME_PINNED: The user has pinned it by ioctl.
 * @VMP_FRAME_MLOCKED: It lies in a VMA under mlock().
 * @VMP_FRAME_IN_IO: It was a victim, but I/O or a fault has a reference to it,
 *	or it is poisoned.
 * @VMP_FRAME_BUFFERED: It is an unmapped victim, which is next to lose its page.
 * @VMP_FRAME_REJECTED: It is an unmapped victim that the store could not take.
 * @VMP_FRAME_READAHEAD: It has been read ahead, and not touched yet.
 * @VMP_FRAME_STATES: the number of states
 *
 * A BUFFERED, REJECTED or READAHEAD frame has no PTE and no reference but the
 * module's, until the next fault, which may be a relative's if a fork has shared
 * the frame. The table in frame.c has the allowed transitions.
 */
enum vmp_frame_state {
	VMP_FRAME_UNLISTED,
	VMP_FRAME_ACTIVE,
	VMP_FRAME_ISOLATED,
	VMP_FRAME_PINNED,
	VMP_FRAME_MLOCKED,
	VMP_FRAME_IN_IO,
	VMP_FRAME_BUFFERED,
	VMP_FRAME_REJECTED,
	VMP_FRAME_READAHEAD,
	VMP_FRAME_STATES
};

/**
 * struct vmp_frame - the descriptor of a frame, under region->lock
 * @page: what the policy sees. Outside its set, page.link is for region->lists.
 * @copy_link: the place in lists.to_clean if @queued, or else in lists.with_copy if
 *	@copy takes RAM, and otherwise in no list
 * @folio: the RAM. Its dirty flag means that it differs from @copy, or without
 *	one that it is no longer all zeroes. Its mapping is set only while the page
 *	has no other owner, and so may be written to.
 * @space: the space of the page that the frame holds
 * @slot: that page's slot
 * @index: that page's index
 * @copy: the page's stored copy, if it has one
 * @evictions_at_bind: the region's count of evictions when the page came in
 * @state: an &enum vmp_frame_state
 * @idle_scans: the scans for idle pages since the page was last seen in use
 * @mapped_before: for a READAHEAD frame that ends a run, the pages of the run that
 *	were mapped at once. It stands for them in the counts of used and unused pages.
 * @busy: a task is working on the frame without the lock. That task may use the
 *	frame, its copy and its space. Faults on the page wait, so no new PTE
 *	appears meanwhile.
 * @referenced: the PTEs' accessed bit, saved until the policy asks for it
 * @used: the same bit, saved until the next sample
 * @mlocked: the page was last seen in a VMA under mlock()
 * @queued: the frame waits for the daemon to clean it
 * @scheduled: the policy has asked for that
 * @patchable: @copy stays when the page is written to, so that it can be patched
 * @overdue: the frame was read ahead, and a sample has found it untouched
 * @written: the page has been written to the store since it came in
 * @unasked: the page was made ACTIVE without a fault, and none has come since
 * @untouched: read-ahead has mapped the page, and has already told the policy of its first use
 * @incompressible: the page has been found not to compress, and has not been used since
 */
struct vmp_frame {
	struct vmp_page page;
	struct list_head copy_link;
	struct folio *folio;
	struct vmp_space *space;
	struct vmp_slot *slot;
	pgoff_t index;
	struct vmp_copy copy;
	u32 evictions_at_bind;
	u8 state;
	u8 idle_scans;
	u8 mapped_before;
	bool busy;
	bool referenced;
	bool used;
	bool mlocked;
	bool queued:1;
	bool scheduled:1;
	bool patchable:1;
	bool overdue:1;
	bool written:1;
	bool unasked:1;
	bool untouched:1;
	bool incompressible:1;
};

static inline struct vmp_region *vmp_frame_region(const struct vmp_frame *frame)
{
	return frame->space->region;
}

static inline struct vmp_frame *vmp_frame_of(struct vmp_page *page)
{
	return container_of(page, struct vmp_frame, page);
}

/* Returns what a frame's page shares with its relatives, or NULL. */
static inline struct vmp_cow *vmp_frame_cow(const struct vmp_frame *frame)
{
	return folio_get_private(frame->folio);
}

/* Marks a bound frame as its page's alone. Futexes are keyed by these two fields. */
static inline void vmp_frame_set_exclusive(struct vmp_frame *frame)
{
	frame->folio->mapping = frame->space->futex_inode->i_mapping;
	frame->folio->index = frame->index;
}

/* Keeps a frame from being evicted soon, because some process has used it. */
static inline void vmp_frame_mark_referenced(struct vmp_frame *frame)
{
	frame->referenced = true;
	frame->idle_scans = 0;
}

/* Records a use by the frame's own region. The policy hears of it if it is @news. */
static inline void vmp_frame_mark_used(struct vmp_frame *frame, bool news)
{
	frame->referenced |= news;
	frame->used = true;
	frame->untouched = false;
	frame->idle_scans = 0;
}

static inline enum vmp_copy_class vmp_copy_class_of(const struct vmp_copy *copy)
{
	return copy->form == VMP_FORM_WORDS ? VMP_CLASS_WORDS : VMP_CLASS_BYTES;
}

/* Returns the number of evictions in a frame's region since its page came in. */
static inline u32 vmp_frame_residency(const struct vmp_frame *frame)
{
	return (u32)vmp_frame_region(frame)->events.evictions - frame->evictions_at_bind;
}

/* The list must not be empty. */
static inline struct vmp_frame *vmp_frame_list_first(struct vmp_frame_list *list)
{
	return list_first_entry(&list->frames, struct vmp_frame, page.link);
}

static inline struct vmp_frame *vmp_frame_list_first_not_busy(struct vmp_frame_list *list)
{
	struct vmp_frame *frame;

	list_for_each_entry(frame, &list->frames, page.link)
		if (!frame->busy)
			return frame;
	return NULL;
}

/* A frame is dirty before it can be written to; see fault/map.c. */
static inline bool vmp_frame_is_dirty(const struct vmp_frame *frame)
{
	return folio_test_dirty(frame->folio);
}

/* A frame in which the hardware has reported an error must be neither read nor reused. */
static inline bool vmp_frame_is_poisoned(const struct vmp_frame *frame)
{
	return PageHWPoison(&frame->folio->page);
}

static inline bool vmp_frame_is_unmapped(const struct vmp_frame *frame)
{
	return frame->state >= VMP_FRAME_BUFFERED;
}

/*
 * Returns true if the frame has a PTE, a fault that is changing one, or I/O. Once
 * this is false for a busy frame, nothing can write to it.
 */
static inline bool vmp_frame_has_other_users(const struct vmp_frame *frame)
{
	return atomic_read_acquire(&frame->folio->_refcount) != 1;
}

/* Returns the virtual time at which a page, which is not a hole, was last seen in use. */
static inline u32 vmp_slot_last_use(const struct vmp_slot *slot)
{
	const struct vmp_frame *frame = vmp_slot_frame(slot);

	if (!frame)
		return slot->history.last_use;
	return frame->used ? vmp_frame_region(frame)->set.now : frame->page.last_use;
}

static inline bool vmp_slot_is_busy(const struct vmp_slot *slot)
{
	return vmp_slot_frame(slot) && vmp_slot_frame(slot)->busy;
}

/**
 * vmp_frame_new() - take a frame from the pool, and charge it to a region and its cgroup
 * @region: the region, whose quota is the caller's concern
 * @insists: the frame is for a fault that must not be refused; see vmp_pool_capacity()
 * @gfp: flags to add to the allocations
 * @frame: receives the frame, which is unbound
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: %VMP_OK, %VMP_POOL_FULL or %VMP_NO_MEMORY.
 */
enum vmp_status vmp_frame_new(struct vmp_region *region, bool insists, gfp_t gfp,
			      struct vmp_frame **frame);

/**
 * vmp_frame_release() - free an unbound frame
 * @region: the region that it is charged to
 * @frame: the frame. If I/O still holds its RAM, the end of that I/O frees it.
 * @orphaned: its RAM has become an orphan of core/cow.h, which keeps its place in the pool
 *
 * Context: Called with region->lock held.
 */
void vmp_frame_release(struct vmp_region *region, struct vmp_frame *frame, bool orphaned);

/* Gives an unbound frame back to the pool. */
static inline void vmp_frame_free(struct vmp_region *region, struct vmp_frame *frame)
{
	vmp_frame_release(region, frame, false);
}

/**
 * vmp_frame_move_to_local_node() - exchange a frame's RAM for this NUMA node's, if any is free
 * @region: the region that the frame is charged to
 * @frame: an unbound frame, whose contents are lost
 *
 * Context: Called with region->lock held.
 */
void vmp_frame_move_to_local_node(struct vmp_region *region, struct vmp_frame *frame);

/**
 * vmp_frame_bind() - make a frame the home of a page, and move the slot's copy to it
 * @frame: an unbound frame, which the caller then fills
 * @space: the page's space
 * @index: the page's index
 * @slot: the page's slot, which has no frame
 *
 * Context: Called with region->lock held.
 */
void vmp_frame_bind(struct vmp_frame *frame, struct vmp_space *space, pgoff_t index,
		    struct vmp_slot *slot);

/**
 * vmp_frame_unbind() - take a frame from its page, and move its copy back to the slot
 * @frame: a frame without PTEs. Without a copy, the page becomes a hole.
 *
 * Context: Called with region->lock held.
 */
void vmp_frame_unbind(struct vmp_frame *frame);

/**
 * vmp_frame_set_state() - move a frame to a state, and to the list of that state
 * @frame: a bound frame
 * @state: the new state, which may be the present one
 *
 * Context: Called with region->lock held.
 */
void vmp_frame_set_state(struct vmp_frame *frame, enum vmp_frame_state state);

/**
 * vmp_frame_isolate_victim() - make the policy's victim ISOLATED, and save its history
 * @frame: the frame that the policy has just named
 *
 * Context: Called with region->lock held.
 */
void vmp_frame_isolate_victim(struct vmp_frame *frame);

/**
 * vmp_frame_adopt_copy() - give a frame a copy of its contents, which makes it clean
 * @frame: a frame that has no copy, and no other users
 * @copy: the copy, which the frame then owns
 *
 * Context: Called with region->lock held.
 */
void vmp_frame_adopt_copy(struct vmp_frame *frame, const struct vmp_copy *copy);

/**
 * vmp_frame_give_up_copy() - take a frame's copy from it, and out of its region's account
 * @frame: a frame that is not busy
 *
 * Context: Called with region->lock held.
 * Return: the copy, which may be %VMP_COPY_NONE.
 */
struct vmp_copy vmp_frame_give_up_copy(struct vmp_frame *frame);

/**
 * vmp_frame_drop_copy() - free a frame's copy, if it has one, which makes it dirty
 * @frame: a frame that is not busy
 *
 * Context: Called with region->lock held.
 */
void vmp_frame_drop_copy(struct vmp_frame *frame);

/**
 * vmp_frame_drop_stale_copy() - free a dirty frame's copy, unless it is to be patched
 * @frame: any bound frame. A busy one is left alone.
 *
 * Context: Called with region->lock held.
 */
void vmp_frame_drop_stale_copy(struct vmp_frame *frame);

/**
 * vmp_frame_queue_cleaning() - list a dirty frame for the daemon
 * @frame: a frame that is not busy
 *
 * Context: Called with region->lock held.
 */
void vmp_frame_queue_cleaning(struct vmp_frame *frame);

/**
 * vmp_frame_cancel_cleaning() - take a frame off the daemon's list, if it is on it
 * @frame: the frame
 *
 * Context: Called with region->lock held.
 */
void vmp_frame_cancel_cleaning(struct vmp_frame *frame);

/**
 * vmp_frames_init() - create the slab cache of descriptors
 *
 * Return: 0 or -ENOMEM.
 */
int vmp_frames_init(void);

/**
 * vmp_frames_exit() - destroy the slab cache of descriptors
 */
void vmp_frames_exit(void);

#endif /* VMP_CORE_FRAME_H */
