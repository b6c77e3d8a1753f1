/* SPDX-License-Identifier: GPL-2.0 */
/* Removing and moving the pages of a range. These take the region's lock. */
#ifndef VMP_RANGE_H
#define VMP_RANGE_H

#include "core/space.h"

void vmp_range_discard(struct vmp_space *space, pgoff_t first, pgoff_t last);

/*
 * For mremap(), under mmap_lock for writing. The destination is empty and apart
 * from the source. Moves all, or nothing on -ENOMEM.
 */
int vmp_range_move(struct vmp_space *space, pgoff_t from, pgoff_t to, unsigned long pages);

#endif /* VMP_RANGE_H */
