/* SPDX-License-Identifier: GPL-2.0 */
/* Removing the PTEs of scattered pages with a single TLB flush. */
#ifndef VMP_BASE_BATCH_UNMAP_H
#define VMP_BASE_BATCH_UNMAP_H

#include <linux/mm.h>

/**
 * vmp_batch_unmap() - unmap as many of some pages as can be done at once
 * @mm: an address space whose exit has to wait for the caller
 * @file: the file of the VMAs that may map them
 * @folios: the pages, each of which belongs at the address that its index gives.
 *	The caller keeps faults on them waiting. The array is overwritten.
 * @count: how many there are
 *
 * The caller unmaps the pages that are still mapped afterwards, which may be all.
 *
 * Context: Called without any region->lock. Only tries mmap_lock.
 */
void vmp_batch_unmap(struct mm_struct *mm, struct file *file, struct folio **folios,
		     unsigned int count);

#endif /* VMP_BASE_BATCH_UNMAP_H */
