/* SPDX-License-Identifier: GPL-2.0 */
/* The life of a VMA. */
#ifndef VMP_MAPPING_H
#define VMP_MAPPING_H

#include "core/region.h"

int vmp_mapping_create(struct vmp_region *region, struct vm_area_struct *vma);

/* NULL for a VMA that is not ours, or whose snapshot failed. Needs mmap_lock. */
struct vmp_space *vmp_mapping_space(const struct vm_area_struct *vma);

#endif /* VMP_MAPPING_H */
