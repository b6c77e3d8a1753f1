/* SPDX-License-Identifier: GPL-2.0 */
/* A region's periodic work. */
#ifndef VMP_TICK_H
#define VMP_TICK_H

#include "core/region.h"

void vmp_tick_work(struct work_struct *work);

/* Brings a dozing region back to its usual period. Needs its lock. */
void vmp_tick_rouse(struct vmp_region *region);

#endif /* VMP_TICK_H */
