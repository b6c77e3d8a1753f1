/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which space holds a process's private mappings. A process has at most one for
 * each origin. Each VMA has a reference to its space, and the space to its region.
 */
#ifndef VMP_VMA_PRIVATE_SPACE_H
#define VMP_VMA_PRIVATE_SPACE_H

#include "core/space.h"

/**
 * vmp_private_space_get() - find or make the space for a new private mapping
 * @region: the region of the descriptor that is being mapped
 * @mm: the process
 *
 * Context: Called with @mm's mmap_lock held for writing. Takes
 * private_spaces_lock, and then region->lock.
 * Return: the space, with a reference; or an ERR_PTR().
 */
struct vmp_space *vmp_private_space_get(struct vmp_region *region, struct mm_struct *mm);

/**
 * vmp_private_space_get_forked() - find or make a child's space, in a region of its own
 * @parent: the space of the VMA that fork() is copying
 * @mm: the child
 *
 * Context: Called with @mm's mmap_lock held for writing. Takes
 * private_spaces_lock, and then the locks of vmp_region_create().
 * Return: the space, with a reference; or an ERR_PTR().
 */
struct vmp_space *vmp_private_space_get_forked(struct vmp_space *parent, struct mm_struct *mm);

/**
 * vmp_private_space_put() - drop a VMA's reference, and destroy the space if it was the last
 * @space: the space, from which the VMA's pages have been discarded
 *
 * Context: Takes private_spaces_lock, and then is as vmp_region_put().
 */
void vmp_private_space_put(struct vmp_space *space);

/**
 * vmp_private_space_region() - tell which region a process's private mappings go to
 * @region: the region of a descriptor
 * @mm: the process
 *
 * Context: Takes private_spaces_lock.
 * Return: with a reference, the region of the process's space, which after a fork
 * is the child's own; or @region if it has no space yet.
 */
struct vmp_region *vmp_private_space_region(struct vmp_region *region, struct mm_struct *mm);

#endif /* VMP_VMA_PRIVATE_SPACE_H */
