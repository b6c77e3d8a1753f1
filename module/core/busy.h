/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Busy frames. Unmapping, compressing and restoring a page are too slow to do
 * under region->lock, so a task marks the frame busy and drops the lock. Others
 * that need that frame wait here, and then look the page up again.
 */
#ifndef VMP_CORE_BUSY_H
#define VMP_CORE_BUSY_H

#include "core/frame.h"

/* Called with region->lock held, on a frame that is not busy. */
static inline void vmp_frame_set_busy(struct vmp_frame *frame)
{
	lockdep_assert_held(&vmp_frame_region(frame)->lock);
	frame->busy = true;
}

/**
 * vmp_frame_clear_busy() - end the work on a frame, and wake the region's waiters
 * @frame: a frame that the caller has made busy
 *
 * Context: Called with region->lock held.
 */
void vmp_frame_clear_busy(struct vmp_frame *frame);

/**
 * vmp_busy_wait() - sleep until any frame of a region ceases to be busy
 * @region: a region that has a busy frame
 *
 * Context: Called with region->lock held. Drops and retakes it.
 * Return: %VMP_OK or %VMP_KILLED.
 */
enum vmp_status vmp_busy_wait(struct vmp_region *region);

/**
 * vmp_busy_wait_briefly() - like vmp_busy_wait(), but for 10 ms at most
 * @region: a region, which need not have a busy frame
 *
 * This only paces a retry, so it sleeps in real time even while the clocks are stopped.
 *
 * Context: Called with region->lock held. Drops and retakes it.
 * Return: %VMP_OK or %VMP_KILLED.
 */
enum vmp_status vmp_busy_wait_briefly(struct vmp_region *region);

/**
 * vmp_busy_wait_uninterruptible() - like vmp_busy_wait(), for a caller that cannot fail
 * @region: a region that has a busy frame
 *
 * The wait is short, since a frame is busy for only a batch's worth of work.
 *
 * Context: Called with region->lock held. Drops and retakes it.
 */
void vmp_busy_wait_uninterruptible(struct vmp_region *region);

#endif /* VMP_CORE_BUSY_H */
