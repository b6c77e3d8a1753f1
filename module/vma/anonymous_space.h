/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The counterpart of MAP_SHARED | MAP_ANONYMOUS. As with the kernel's shmem, each mmap()
 * gets pages and a file of its own, which last until no process maps any part of them.
 */
#ifndef VMP_VMA_ANONYMOUS_SPACE_H
#define VMP_VMA_ANONYMOUS_SPACE_H

#include "core/space.h"

/**
 * vmp_anonymous_space_create() - add such a space to a region
 * @region: the region, to which the space takes a reference
 * @pages: the size of the space
 *
 * Context: Takes region->lock.
 * Return: the space's file, whose private data is the space; or an ERR_PTR().
 */
struct file *vmp_anonymous_space_create(struct vmp_region *region, unsigned long pages);

#endif /* VMP_VMA_ANONYMOUS_SPACE_H */
