/* SPDX-License-Identifier: GPL-2.0 */
/* Taking frames from one region. Everything here needs its lock, and drops it. */
#ifndef VMP_EVICT_H
#define VMP_EVICT_H

#include "core/frame.h"

/* How many pages a search passes over when it is allowed to fail. */
#define VMP_MAX_SKIPPED	256

unsigned int vmp_reclaim_batch(const struct vmp_region *region);

/* Moves a batch of the policy's victims to the buffer. Returns how many it tried. */
unsigned int vmp_evict_refill_buffer(struct vmp_region *region);
/* The same for chosen frames, which are LEAVING. Those that are held go back. */
void vmp_evict_unmap(struct vmp_region *region, struct vmp_frame **frames, unsigned int count);

/*
 * Gives a frame that is not busy a current copy. -EBUSY if I/O or mlock holds
 * it, or an error of vmp_store_write(). The frame still exists on return.
 */
int vmp_evict_clean(struct vmp_frame *frame, struct vmp_budget *budget);
/* Cleans a detached frame that is not busy, and makes it a spare. */
int vmp_evict_frame(struct vmp_frame *frame, struct vmp_budget *budget);

/*
 * Evicts a page and returns its frame as a spare, passing over at most
 * @max_skipped pages; otherwise the error of vmp_evict_clean() that weighs most.
 */
struct vmp_frame *vmp_reclaim_frame(struct vmp_region *region, struct vmp_budget *budget,
				    unsigned long max_skipped);
/* Returns up to @count frames to the pool, and leaves @floor: how many, or that error if none. */
long vmp_reclaim_to_pool(struct vmp_region *region, unsigned long count, unsigned long floor,
			 struct vmp_budget *budget);
/* One step down toward the quota. False once there, or if the store has no room. */
bool vmp_reclaim_trim(struct vmp_region *region);

#endif /* VMP_EVICT_H */
