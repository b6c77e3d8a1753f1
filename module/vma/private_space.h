/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which space holds a process's private mappings. A process has one for each
 * origin. The space's VMAs all have the space's file, so they can merge, and the
 * space lives for as long as that file. It has a reference to its region.
 */
#ifndef VMP_VMA_PRIVATE_SPACE_H
#define VMP_VMA_PRIVATE_SPACE_H

#include "core/space.h"

/**
 * vmp_private_space_get() - find or make the space for a new private mapping
 * @region: the region of the descriptor that is being mapped
 * @origin: the origin that the space must have. Only @region's can get a new space.
 * @mm: the process
 *
 * Context: Called with @mm's mmap_lock held for writing. Takes
 * private_spaces_lock, and then region->lock.
 * Return: the space, with a reference to its file; or an ERR_PTR(), which is
 * -ESRCH if @origin is neither @region's nor one that the process has mapped.
 */
struct vmp_space *vmp_private_space_get(struct vmp_region *region, u64 origin,
					struct mm_struct *mm);

/**
 * vmp_private_space_get_forked() - find or make a child's space, in a region of its own
 * @parent: the space of the VMA that fork() is copying
 * @mm: the child
 *
 * fork() takes a VMA's reference to its file only after ->open() has returned,
 * and calls nothing later. So a new space keeps the reference that its file was
 * made with until the child first unmaps something, which it does at the latest
 * when it ends. The caller gets no reference.
 *
 * Context: Called with @mm's mmap_lock held for writing. Takes
 * private_spaces_lock, and then the locks of vmp_region_create().
 * Return: the space, or an ERR_PTR().
 */
struct vmp_space *vmp_private_space_get_forked(struct vmp_space *parent, struct mm_struct *mm);

/**
 * vmp_private_space_region() - tell which region a process's private mappings go to
 * @region: the region of a descriptor
 * @origin: the origin of the mappings
 * @mm: the process
 *
 * Context: Takes private_spaces_lock.
 * Return: with a reference, the region of the process's space, which after a fork
 * is the child's own; or @region if it has no space yet.
 */
struct vmp_region *vmp_private_space_region(struct vmp_region *region, u64 origin,
					    struct mm_struct *mm);

#endif /* VMP_VMA_PRIVATE_SPACE_H */
