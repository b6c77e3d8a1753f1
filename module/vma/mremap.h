/* SPDX-License-Identifier: GPL-2.0 */
/* mremap() of a private mapping. Its pages are indexed by address, so they have to move too. */
#ifndef VMP_VMA_MREMAP_H
#define VMP_VMA_MREMAP_H

#include <linux/mm.h>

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
