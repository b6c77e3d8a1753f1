/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The lists of a region's frames. core/frame.c moves a frame between them as its
 * state changes; an ACTIVE frame is on the policy's lists instead.
 */
#ifndef VMP_CORE_FRAME_LISTS_H
#define VMP_CORE_FRAME_LISTS_H

#include <linux/list.h>
#include <linux/wait.h>

/**
 * struct vmp_frame_list - a region's frames in one state
 * @frames: the frames by their page.link, the oldest first
 * @count: how many there are
 */
struct vmp_frame_list {
	struct list_head frames;
	unsigned long count;
};

/**
 * struct vmp_frame_lists - where a region's frames are, all under region->lock
 * @buffered: the BUFFERED frames, which make up the free-page buffer
 * @rejected: the REJECTED frames
 * @readahead: the READAHEAD frames
 * @pinned: the PINNED frames
 * @mlocked: the MLOCKED frames
 * @in_io: the IN_IO frames
 * @to_clean: the frames that wait for the daemon to clean them, by their copy_link
 * @with_copy: the others whose stored copy takes RAM, by their copy_link, the oldest first
 * @cleanings_scheduled: how many of @to_clean the policy has asked for
 * @busy_wait: where tasks wait for a frame to cease being busy
 * @busy_waiters: how many tasks do
 * @busy_seq: counts the frames that have ceased being busy
 *
 * @busy_seq is also read without the lock, as are the three counts that
 * vmp_frame_lists_held() adds up.
 */
struct vmp_frame_lists {
	struct vmp_frame_list buffered;
	struct vmp_frame_list rejected;
	struct vmp_frame_list readahead;
	struct vmp_frame_list pinned;
	struct vmp_frame_list mlocked;
	struct vmp_frame_list in_io;
	struct list_head to_clean;
	struct list_head with_copy;
	unsigned int cleanings_scheduled;
	wait_queue_head_t busy_wait;
	unsigned int busy_waiters;
	unsigned long busy_seq;
};

/* The caller has zeroed @lists. */
static inline void vmp_frame_lists_init(struct vmp_frame_lists *lists)
{
	INIT_LIST_HEAD(&lists->buffered.frames);
	INIT_LIST_HEAD(&lists->rejected.frames);
	INIT_LIST_HEAD(&lists->readahead.frames);
	INIT_LIST_HEAD(&lists->pinned.frames);
	INIT_LIST_HEAD(&lists->mlocked.frames);
	INIT_LIST_HEAD(&lists->in_io.frames);
	INIT_LIST_HEAD(&lists->with_copy);
	INIT_LIST_HEAD(&lists->to_clean);
	init_waitqueue_head(&lists->busy_wait);
}

/* Returns the number of frames that cannot be evicted. */
static inline unsigned long vmp_frame_lists_held(const struct vmp_frame_lists *lists)
{
	return READ_ONCE(lists->pinned.count) + READ_ONCE(lists->mlocked.count) +
	       READ_ONCE(lists->in_io.count);
}

#endif /* VMP_CORE_FRAME_LISTS_H */
