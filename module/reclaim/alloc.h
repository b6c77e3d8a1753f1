/* SPDX-License-Identifier: GPL-2.0 */
/* Getting a frame for a region: from the pool, from another region, or from its own pages. */
#ifndef VMP_RECLAIM_ALLOC_H
#define VMP_RECLAIM_ALLOC_H

#include "core/budget.h"
#include "core/frame.h"

/**
 * vmp_alloc_frame() - get a frame that a task is waiting for, by whatever it takes
 * @region: the region to charge
 * @need: what the frame is for, which decides how far evictions may fill the store
 * @frame: receives the frame, which is unbound
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: %VMP_OK, %VMP_STORE_FULL, %VMP_FRAME_HELD, %VMP_NO_MEMORY or %VMP_KILLED.
 */
enum vmp_status vmp_alloc_frame(struct vmp_region *region, enum vmp_need need,
				struct vmp_frame **frame);

/**
 * vmp_alloc_frame_noretry() - get a frame that no task is waiting for, if that is easy
 * @region: the region to charge
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: an unbound frame, or NULL.
 */
struct vmp_frame *vmp_alloc_frame_noretry(struct vmp_region *region);

/**
 * vmp_alloc_wait_for_memory() - call vmp_writeout_wait_for_memory() without region->lock
 * @region: the region, of which the caller has made no frame busy
 *
 * Context: Called with region->lock held. Drops and retakes it.
 * Return: %VMP_OK, %VMP_NO_MEMORY or %VMP_KILLED.
 */
enum vmp_status vmp_alloc_wait_for_memory(struct vmp_region *region);

#endif /* VMP_RECLAIM_ALLOC_H */
