/* SPDX-License-Identifier: GPL-2.0 */
/* Reclaim within one region: evicting its pages until enough frames have come free. */
#ifndef VMP_RECLAIM_RECLAIM_H
#define VMP_RECLAIM_RECLAIM_H

#include "core/frame.h"

/* A search for a frame that is allowed to fail gives up after so many pages that cannot go. */
#define VMP_MAX_SKIPPED	256

/**
 * vmp_reclaim_frame() - evict one page, and hand its frame to the caller
 * @region: the region, to which the frame stays charged
 * @budget: how far the store may fill
 * @max_skipped: how many pages that cannot be evicted to pass over
 * @frame: receives the frame, which is unbound
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: %VMP_OK; %VMP_STORE_FULL or %VMP_NO_MEMORY if the store has refused a
 * page; otherwise %VMP_FRAME_HELD.
 */
enum vmp_status vmp_reclaim_frame(struct vmp_region *region, struct vmp_budget *budget,
				  unsigned long max_skipped, struct vmp_frame **frame);

/**
 * vmp_reclaim_to_pool() - evict pages, and give their frames back to the pool
 * @region: the region
 * @count: the most frames to free
 * @floor: the frames that the region keeps
 * @budget: how far the store may fill
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: the number of frames freed.
 */
unsigned long vmp_reclaim_to_pool(struct vmp_region *region, unsigned long count,
				  unsigned long floor, struct vmp_budget *budget);

/**
 * vmp_reclaim_trim() - take a region one batch of frames down toward its quota
 * @region: the region
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: false if the region is there already, or no page could be evicted.
 */
bool vmp_reclaim_trim(struct vmp_region *region);

/**
 * vmp_reclaim_surplus() - evict the pages that the policy gives up although no frame is needed
 * @region: a region that has just been sampled
 *
 * Context: Called with region->lock held. May drop and retake it.
 */
void vmp_reclaim_surplus(struct vmp_region *region);

#endif /* VMP_RECLAIM_RECLAIM_H */
