/* SPDX-License-Identifier: GPL-2.0 */
/* Frames that are out of reclaim's reach. Everything here needs the region's lock. */
#ifndef VMP_PIN_H
#define VMP_PIN_H

#include "core/region.h"

/* Pins may take half of the pool, and mlock() a quarter more. The rest is for paging. */
static inline unsigned long vmp_pool_max_held(unsigned long pool)
{
	return pool - pool / 4;
}

/* These two drop the lock. */
int vmp_pin_range(struct vmp_space *space, pgoff_t first, pgoff_t last);
void vmp_unpin_range(struct vmp_space *space, pgoff_t first, pgoff_t last);
/* A frame has ceased to be PINNED. */
void vmp_pin_uncharge(struct vmp_region *region);

bool vmp_pin_may_lock_more(struct vmp_region *region);
/* Nobody tells us when an mlock or I/O ends, so this looks at some held frames. */
void vmp_unevictable_rescan(struct vmp_region *region);

#endif /* VMP_PIN_H */
