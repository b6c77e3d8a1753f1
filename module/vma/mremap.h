/* SPDX-License-Identifier: GPL-2.0 */
/* mremap() of a private mapping. Its pages are indexed by address, so they have to move too. */
#ifndef VMP_VMA_MREMAP_H
#define VMP_VMA_MREMAP_H

#include <linux/mm.h>

/**
 * vmp_mremap_begin() - note where a new VMA has come from, in case it is that of a move
 * @vma: a copy of one of the process's VMAs, which still has the old vm_pgoff
 *
 * Context: Called with mmap_lock held for writing.
 */
void vmp_mremap_begin(struct vm_area_struct *vma);

/**
 * vmp_mremap_vma() - the ->mremap() operation of a private mapping
 * @vma: the new VMA, to which the kernel has already moved the PTEs
 *
 * Context: Called with mmap_lock held for writing. Takes region->lock.
 * Return: 0; or -ENOMEM or -EINVAL with no page moved, after which the kernel
 * moves the PTEs back.
 */
int vmp_mremap_vma(struct vm_area_struct *vma);

#endif /* VMP_VMA_MREMAP_H */
