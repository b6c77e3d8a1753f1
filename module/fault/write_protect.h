/* SPDX-License-Identifier: GPL-2.0 */
/* Mapping clean pages read-only, so that no write to them can go unnoticed. */
#ifndef VMP_FAULT_WRITE_PROTECT_H
#define VMP_FAULT_WRITE_PROTECT_H

#include "core/space.h"

/**
 * vmp_write_protect_if_clean() - have a fault's PTE be writable only if its page is dirty
 * @vmf: the fault, whose page is set and locked
 */
void vmp_write_protect_if_clean(struct vm_fault *vmf);

/**
 * vmp_write_protect_end() - make the mapped pages of a range dirty, before mprotect() opens them
 * @vma: a VMA of a space, which this locks against faults
 * @start: the start of the range
 * @end: the address after it
 *
 * Context: Called with mmap_lock held for writing. Takes region->lock.
 */
void vmp_write_protect_end(struct vm_area_struct *vma, unsigned long start, unsigned long end);

#endif /* VMP_FAULT_WRITE_PROTECT_H */
