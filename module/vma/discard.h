/* SPDX-License-Identifier: GPL-2.0 */
/* Discarding pages, for munmap() and madvise(), for the ioctl, and at the end of a region. */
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

/**
 * vmp_discard_before_zap() - like vmp_discard_range(), for PTEs that the kernel is about to remove
 * @space: a private space
 * @first: the first page of the range
 * @last: the last page of the range
 *
 * Until then the PTEs keep the freed frames' RAM, so an access through one of
 * them is as if it had come before the discard.
 *
 * Context: Takes region->lock, and unmaps nothing, so the notifier may call it.
 */
void vmp_discard_before_zap(struct vmp_space *space, pgoff_t first, pgoff_t last);

/**
 * vmp_discard_space() - end a space that nothing maps, and drop its reference to its region
 * @space: a private or anonymous space
 *
 * Context: As for vmp_region_put().
 */
void vmp_discard_space(struct vmp_space *space);

/**
 * vmp_discard_is_sealed() - tell whether mseal() forbids the caller to discard private memory
 * @vma: a VMA of the calling process
 *
 * Return: true if @vma is sealed, and the caller could not overwrite it either.
 */
bool vmp_discard_is_sealed(struct vm_area_struct *vma);

#endif /* VMP_VMA_DISCARD_H */
