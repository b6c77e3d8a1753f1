/* SPDX-License-Identifier: GPL-2.0 */
/* fork() of a private mapping, which gives the child a snapshot of the parent's pages. */
#ifndef VMP_VMA_FORK_H
#define VMP_VMA_FORK_H

#include "core/space.h"

/**
 * vmp_fork_vma() - give a child's VMA a space of its own, with the parent's contents
 * @vma: the child's copy of the VMA
 * @parent: the space of the parent's VMA
 *
 * The kernel gives this no way to fail. So if the snapshot cannot be made, @vma
 * is left without a space, and touching it gives SIGBUS.
 *
 * Context: Called with both processes' mmap_lock held for writing. Takes
 * private_spaces_lock, vmp_regions_lock and each region's lock in turn.
 */
void vmp_fork_vma(struct vm_area_struct *vma, struct vmp_space *parent);

#endif /* VMP_VMA_FORK_H */
