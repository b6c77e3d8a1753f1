/* SPDX-License-Identifier: GPL-2.0 */
/* Finding a frame for a region. Everything here needs its lock, and drops it. */
#ifndef VMP_ALLOC_H
#define VMP_ALLOC_H

#include "core/budget.h"
#include "core/frame.h"

/*
 * Returns a spare frame. Fails with -ENOSPC if the store is in the way, -EBUSY
 * if the pool's frames are held, -ENOMEM, or -EINTR if the task is being killed.
 */
struct vmp_frame *vmp_alloc_frame(struct vmp_region *region, enum vmp_need need);

/* For pages that nobody is waiting for: NULL unless a frame comes easily. */
struct vmp_frame *vmp_alloc_frame_noretry(struct vmp_region *region);

#endif /* VMP_ALLOC_H */
