/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The eviction of a page. It has three steps, and a fault can take the page back
 * between any two of them:
 *
 *   1. vmp_evict_unmap() removes the page's PTEs, and puts its frame in the buffer.
 *   2. vmp_evict_clean() writes the page to the store, if it is dirty.
 *   3. vmp_evict_frame() takes the frame from the page.
 *
 * The first two do their slow part without region->lock, on a busy frame.
 */
#ifndef VMP_RECLAIM_EVICT_H
#define VMP_RECLAIM_EVICT_H

#include "core/frame.h"

/**
 * vmp_evict_batch_size() - tell how many victims to take from a region at once
 * @region: the region
 *
 * Return: its batch setting, or less in a small region, but at least 1.
 */
unsigned int vmp_evict_batch_size(const struct vmp_region *region);

/**
 * vmp_evict_refill_buffer() - have the policy choose a batch of victims, and unmap them
 * @region: the region
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: the number of victims, including those that turned out to be held.
 */
unsigned int vmp_evict_refill_buffer(struct vmp_region *region);

/**
 * vmp_evict_unmap() - unmap frames, and make each BUFFERED, MLOCKED or IN_IO
 * @region: the region
 * @frames: ISOLATED frames. The array is overwritten.
 * @count: how many there are, at most %VMP_MAX_BATCH
 *
 * A busy frame stays ISOLATED until the task that is cleaning it puts it back.
 *
 * Context: Called with region->lock held. Drops and retakes it.
 */
void vmp_evict_unmap(struct vmp_region *region, struct vmp_frame **frames, unsigned int count);

/**
 * vmp_evict_clean() - write a frame's page to the store, after unmapping it if need be
 * @frame: a frame that is not busy. It still holds the page on return.
 * @budget: how far the store may fill
 *
 * Context: Called with region->lock held. Drops and retakes it.
 * Return: %VMP_OK, %VMP_FRAME_HELD, %VMP_STORE_FULL or %VMP_NO_MEMORY.
 */
enum vmp_status vmp_evict_clean(struct vmp_frame *frame, struct vmp_budget *budget);

/**
 * vmp_evict_frame() - clean a frame if it is dirty, and unbind it from its page
 * @frame: an unmapped frame that is not busy. On success the caller reuses or frees it.
 * @budget: how far the store may fill
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: %VMP_OK; %VMP_STORE_FULL or %VMP_NO_MEMORY, which leave the frame
 * REJECTED; %VMP_FRAME_BUSY if a relative has mapped it, which leaves it ACTIVE;
 * or %VMP_FRAME_HELD if it is poisoned.
 */
enum vmp_status vmp_evict_frame(struct vmp_frame *frame, struct vmp_budget *budget);

/**
 * vmp_readahead_settle() - count a page that was read ahead, and those that were mapped before it
 * @frame: a frame that is about to leave the state READAHEAD
 * @used: whether it has been touched
 *
 * Context: Called with region->lock held, and keeps it.
 */
void vmp_readahead_settle(struct vmp_frame *frame, bool used);

/**
 * vmp_evict_unused_readahead() - count a page as read ahead in vain, and make it BUFFERED
 * @frame: a READAHEAD frame
 *
 * Context: Called with region->lock held, and keeps it.
 */
void vmp_evict_unused_readahead(struct vmp_frame *frame);

#endif /* VMP_RECLAIM_EVICT_H */
