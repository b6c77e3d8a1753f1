/* SPDX-License-Identifier: GPL-2.0 */
/* Frames and their states. Everything here needs the region's lock. */
#ifndef VMP_FRAME_H
#define VMP_FRAME_H

#include "core/region.h"

enum vmp_frame_state {
	VMP_FRAME_UNLISTED,	/* spare, arriving or being discarded */
	VMP_FRAME_ACTIVE,	/* in the policy's set */
	VMP_FRAME_ISOLATED,	/* a victim that is being unmapped */
	VMP_FRAME_PINNED,
	VMP_FRAME_MLOCKED,
	VMP_FRAME_IN_IO,	/* a victim that turned out to be held, or poisoned */
	/* From here on: no PTE and no reference but ours, until the next fault. */
	VMP_FRAME_BUFFERED,
	VMP_FRAME_REJECTED,
	VMP_FRAME_READAHEAD,	/* read ahead, and not yet touched */
};

/*
 * The folio's dirty flag means that it differs from the copy; or, without a
 * copy, that it is no longer all zeroes.
 *
 * Whoever sets `busy` may use the frame, its copy and its space without the
 * lock. Faults on the page wait, so no new PTE appears meanwhile.
 */
struct vmp_frame {
	struct vmp_page page;	/* outside the set, page.link is for the region's queues */
	struct list_head copy_link;
	struct folio *folio;
	struct vmp_space *space;
	struct vmp_slot *slot;
	pgoff_t index;
	struct vmp_copy copy;
	u32 evictions_at_bind;		/* the region's count of evictions then */
	u8 state;
	bool busy;
	bool referenced;	/* the hardware bit, saved for the policy */
	bool used;		/* and saved for the next tick */
	bool mlocked;		/* as last seen */
	bool scheduled;		/* by the policy, for cleaning */
	bool overdue;		/* read ahead, and a tick has passed */
	bool written;		/* to the store, since it came in */
};

static inline struct vmp_region *vmp_frame_region(const struct vmp_frame *frame)
{
	return frame->space->region;
}

static inline struct vmp_frame *vmp_frame_of(struct vmp_page *page)
{
	return container_of(page, struct vmp_frame, page);
}

/*
 * A clean page is mapped writable, so I/O can take hold of it without a fault,
 * and some drivers (9p, AF_ALG) never mark what they wrote. The referenced flag
 * is the trace that they all leave.
 */
static inline bool vmp_frame_is_dirty(const struct vmp_frame *frame)
{
	return folio_test_dirty(frame->folio) || folio_test_referenced(frame->folio);
}

/* The hardware has reported an error in it, so it must not be read or reused. */
static inline bool vmp_frame_is_poisoned(const struct vmp_frame *frame)
{
	return PageHWPoison(&frame->folio->page);
}

static inline bool vmp_frame_is_unmapped(const struct vmp_frame *frame)
{
	return frame->state >= VMP_FRAME_BUFFERED;
}

/*
 * A PTE, a fault on its way to make one, or I/O. Each makes the frame dirty before
 * it lets go, so once this is false for a busy frame, a clean one stays clean.
 *
 * A fault gives its reference to the PTE, and then holds only the folio's lock.
 */
static inline bool vmp_frame_has_other_users(const struct vmp_frame *frame)
{
	return atomic_read_acquire(&frame->folio->_refcount) != 1 ||
	       test_bit_acquire(PG_locked, &frame->folio->flags);
}

/* When a page that is not a hole was last seen in use. */
static inline u32 vmp_slot_last_use(const struct vmp_slot *slot)
{
	const struct vmp_frame *frame = vmp_slot_frame(slot);

	if (!frame)
		return slot->history.last_use;
	return frame->used ? vmp_frame_region(frame)->set.now : frame->page.last_use;
}

/* A spare frame, charged to the pool: -EBUSY if that is full, or -ENOMEM. Drops the lock. */
struct vmp_frame *vmp_frame_new(struct vmp_region *region, gfp_t gfp);
void vmp_frame_free(struct vmp_region *region, struct vmp_frame *frame);
void vmp_frame_move_to_local_node(struct vmp_frame *frame);

/* Puts a spare frame in a slot and takes over the slot's copy; and the reverse. */
void vmp_frame_bind(struct vmp_frame *frame, struct vmp_space *space, pgoff_t index,
		    struct vmp_slot *slot);
void vmp_frame_unbind(struct vmp_frame *frame);

void vmp_frame_set_state(struct vmp_frame *frame, enum vmp_frame_state state);
/* Moves the policy's next victim to LEAVING. The set is not empty. */
struct vmp_frame *vmp_frame_isolate_victim(struct vmp_region *region);

void vmp_frame_adopt_copy(struct vmp_frame *frame, const struct vmp_copy *copy);
void vmp_frame_drop_copy(struct vmp_frame *frame);
void vmp_frame_queue_cleaning(struct vmp_frame *frame);
void vmp_frame_cancel_cleaning(struct vmp_frame *frame);

void vmp_frame_set_busy(struct vmp_frame *frame);
void vmp_frame_clear_busy(struct vmp_frame *frame);
/*
 * Drop the lock until some frame ceases to be busy. The first two return -EINTR
 * if the task is being killed, and the second waits for 10 ms at most.
 */
int vmp_frames_wait(struct vmp_region *region);
int vmp_frames_wait_briefly(struct vmp_region *region);
void vmp_frames_wait_uninterruptible(struct vmp_region *region);

int vmp_frames_init(void);
void vmp_frames_exit(void);

#endif /* VMP_FRAME_H */
