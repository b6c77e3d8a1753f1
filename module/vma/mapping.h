/* SPDX-License-Identifier: GPL-2.0 */
/* mmap() of the device, and the operations of the VMAs that it makes. */
#ifndef VMP_VMA_MAPPING_H
#define VMP_VMA_MAPPING_H

#include "core/space.h"

/**
 * vmp_mapping_create() - turn a new VMA into a mapping of a region
 * @region: the region of the descriptor that is being mapped
 * @vma: the VMA
 *
 * Context: Called with mmap_lock held for writing. Takes region->lock.
 * Return: 0, or a negative errno.
 */
int vmp_mapping_create(struct vmp_region *region, struct vm_area_struct *vma);

/**
 * vmp_mapping_is_of_shared_space() - tell whether mmap() asks for a region's shared pages
 * @vma: the new VMA
 *
 * Return: false if it asks for memory of its own, whether private or shared.
 */
bool vmp_mapping_is_of_shared_space(const struct vm_area_struct *vma);

/**
 * vmp_mapping_space() - find the space that a VMA maps
 * @vma: any VMA, or NULL
 *
 * Context: Called with mmap_lock held, which keeps the space alive.
 * Return: the space; or NULL if @vma is not the module's, or fork() failed to copy it.
 */
struct vmp_space *vmp_mapping_space(const struct vm_area_struct *vma);

#endif /* VMP_VMA_MAPPING_H */
