/* SPDX-License-Identifier: GPL-2.0 */
/* Which region gives up frames when the pool, or the system, is short. */
#ifndef VMP_TARGET_H
#define VMP_TARGET_H

#include "core/region.h"

/* These return a borrowed region, or NULL. For a @taker, NULL means its own pages. */
struct vmp_region *vmp_donor_for(struct vmp_region *taker);
struct vmp_region *vmp_donor_for_system(void);

/* The frames that the region is not using, or with @desperate all that could go. */
unsigned long vmp_donor_spare_frames(const struct vmp_region *region, bool desperate);
/*
 * The free frames that @taker may have beyond its quota. The rest are other
 * regions' room to grow, which a full store could not give back to them.
 */
unsigned long vmp_donor_unclaimed_frames(const struct vmp_region *taker);

/* vmp_reclaim_to_pool() of at most a batch. Takes the donor's lock, and needs no other held. */
long vmp_donor_take(struct vmp_region *donor, struct vmp_budget *budget);
/* The last resort: one frame, even of a region's minimum. Returns how many. */
long vmp_donor_take_from_anyone(const struct vmp_region *except, struct vmp_budget *budget);

#endif /* VMP_TARGET_H */
