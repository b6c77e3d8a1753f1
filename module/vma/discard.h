/* SPDX-License-Identifier: GPL-2.0 */
/* Discarding pages, for munmap(), for the ioctl, and at the end of a region. */
#ifndef VMP_VMA_DISCARD_H
#define VMP_VMA_DISCARD_H

#include "core/space.h"

/**
 * vmp_discard_range() - free a range's frames and copies, so that it reads as zeroes again
 * @space: the space
 * @first: the first page of the range
 * @last: the last page of the range
 *
 * Context: Takes region->lock. Cannot fail, and so waits uninterruptibly.
 */
void vmp_discard_range(struct vmp_space *space, pgoff_t first, pgoff_t last);

#endif /* VMP_VMA_DISCARD_H */
