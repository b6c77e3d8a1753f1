/* SPDX-License-Identifier: GPL-2.0 */
/* Reclaim across regions. The target is the region that is chosen to give up frames. */
#ifndef VMP_RECLAIM_TARGET_H
#define VMP_RECLAIM_TARGET_H

#include "core/region_list.h"
#include "store/store.h"

/**
 * vmp_target_select() - choose the region to reclaim from when no frame is free
 * @requester: the region that needs frames
 *
 * Return: another region, borrowed; or NULL if @requester is to evict its own pages.
 */
struct vmp_region *vmp_target_select(struct vmp_region *requester);

/**
 * vmp_target_select_any() - choose the region to reclaim from when the whole must shrink
 * @within: the service, or NULL for the pool
 *
 * Return: a region, borrowed; or NULL if none has frames above its minimum.
 */
struct vmp_region *vmp_target_select_any(const struct vmp_service *within);

/**
 * vmp_target_shrink() - free up to a batch of a target's frames, and give the target back
 * @target: the result of either function above
 * @budget: how far the store may fill
 *
 * Context: Called without any region->lock. Takes the target's.
 * Return: the number of frames freed.
 */
unsigned long vmp_target_shrink(struct vmp_region *target, struct vmp_budget *budget);

/**
 * vmp_target_shrink_any() - as a last resort, free one frame even of a region's minimum
 * @except: a region to leave alone, or NULL
 * @budget: how far the store may fill. If it insists, each region's own limits apply.
 *
 * Context: Called without any region->lock. Takes each in turn.
 * Return: true if a frame was freed.
 */
bool vmp_target_shrink_any(const struct vmp_region *except, struct vmp_budget *budget);

/**
 * vmp_target_reclaimable() - count the frames that a region could give to the system
 * @region: the region
 * @near_oom: whether to count the frames of its working set too
 *
 * Return: the number of frames.
 */
unsigned long vmp_target_reclaimable(const struct vmp_region *region, bool near_oom);

/**
 * vmp_target_unreserved_frames() - count the free frames that a region may take past its quota
 * @requester: the region
 *
 * The other free frames are reserved for regions that are growing toward their
 * quotas. With a full store, @requester could not give those frames back.
 *
 * Return: the number of frames.
 */
unsigned long vmp_target_unreserved_frames(const struct vmp_region *requester);

#endif /* VMP_RECLAIM_TARGET_H */
