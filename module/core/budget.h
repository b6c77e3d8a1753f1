/* SPDX-License-Identifier: GPL-2.0 */
/* Who may fill the store how far. */
#ifndef VMP_BUDGET_H
#define VMP_BUDGET_H

#include "core/region.h"

enum vmp_need {
	VMP_NEED_GROWTH,	/* a first touch, and all that can wait */
	VMP_NEED_WRITE,		/* a stored page, to write it */
	VMP_NEED_READ,		/* a stored page, to read it */
};

struct vmp_budget vmp_budget_for(const struct vmp_region *region, enum vmp_need need);
long vmp_budget_for_metadata(const struct vmp_region *region);
bool vmp_budget_is_capped(const struct vmp_region *region);

/* For work that the whole system asks for. */
static inline struct vmp_budget vmp_budget_whole_store(void)
{
	return (struct vmp_budget){ .ceiling = vmp_param(store_size) };
}

/* Drops kept copies, but not for a read, and compacts. Call without any region's lock. */
void vmp_copies_make_room(enum vmp_need need);

/* The same, dropping @region's lock meanwhile. */
static inline void vmp_copies_make_room_for(struct vmp_region *region, enum vmp_need need)
{
	mutex_unlock(&region->lock);
	vmp_copies_make_room(need);
	mutex_lock(&region->lock);
}

#endif /* VMP_BUDGET_H */
