/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VMP_SAMPLING_H
#define VMP_SAMPLING_H

#include "core/region.h"

/* Ages the pages and counts the working set, if that is due. Needs the lock, and drops it. */
bool vmp_sample_if_due(struct vmp_region *region);

#endif /* VMP_SAMPLING_H */
