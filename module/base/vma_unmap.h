/* SPDX-License-Identifier: GPL-2.0 */
/* Removing the PTEs of one VMA, and of no other that maps the same file. */
#ifndef VMP_BASE_VMA_UNMAP_H
#define VMP_BASE_VMA_UNMAP_H

#include <linux/mm.h>

/* Returns the index in its file of a VMA's last page. That of its first is vm_pgoff. */
static inline pgoff_t vmp_vma_last_index(const struct vm_area_struct *vma)
{
	return vma->vm_pgoff + ((vma->vm_end - vma->vm_start) >> PAGE_SHIFT) - 1;
}

/* Returns the address at which a VMA maps a page of its file. */
static inline unsigned long vmp_vma_address(const struct vm_area_struct *vma, pgoff_t index)
{
	return vma->vm_start + ((index - vma->vm_pgoff) << PAGE_SHIFT);
}

/**
 * vmp_vma_unmap() - remove the PTEs that a VMA has in a range of its file
 * @vma: the VMA
 * @first: the first page of the range
 * @last: the last page of the range
 *
 * Context: Called with mmap_lock, the VMA's lock or its i_mmap_rwsem held, and
 * without any region->lock.
 */
void vmp_vma_unmap(struct vm_area_struct *vma, pgoff_t first, pgoff_t last);

#endif /* VMP_BASE_VMA_UNMAP_H */
