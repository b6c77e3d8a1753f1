/* SPDX-License-Identifier: GPL-2.0 */
/* Which region gives up frames when the pool, or the system, is short. */
#ifndef VMP_TARGET_H
#define VMP_TARGET_H

#include "core/region.h"

/* These return a borrowed region, or NULL. For a @requester, NULL means its own pages. */
struct vmp_region *vmp_target_select(struct vmp_region *requester);
struct vmp_region *vmp_target_select_global(void);

/* The frames that the region is not using, or with @near_oom all that could go. */
unsigned long vmp_target_reclaimable(const struct vmp_region *region, bool near_oom);
/*
 * The free frames that @requester may have beyond its quota. The rest are other
 * regions' room to grow, which a full store could not give back to them.
 */
unsigned long vmp_target_unreserved_frames(const struct vmp_region *requester);

/* vmp_reclaim_to_pool() of at most a batch. Takes the donor's lock, and needs no other held. */
long vmp_target_shrink(struct vmp_region *target, struct vmp_budget *budget);
/* The last resort: one frame, even of a region's minimum. Returns how many. */
long vmp_target_shrink_any(const struct vmp_region *except, struct vmp_budget *budget);

#endif /* VMP_TARGET_H */
