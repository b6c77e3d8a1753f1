/* SPDX-License-Identifier: GPL-2.0 */
/* Making PTEs, which are writable only if no write through them can go unnoticed. */
#ifndef VMP_FAULT_MAP_H
#define VMP_FAULT_MAP_H

#include "core/space.h"

/**
 * vmp_map_prepare() - allocate the page table that a fault needs
 * @vmf: the fault
 *
 * Context: Called without region->lock.
 */
void vmp_map_prepare(struct vm_fault *vmf);

/**
 * vmp_map_folio() - make a fault's PTE, unless another fault has made one
 * @vmf: the fault
 * @folio: the page's RAM, or NULL for the kernel's page of zeroes
 * @read_only: a write has to fault, even if the page is dirty
 *
 * Context: Called with region->lock held, so that the page's slot cannot change.
 * Return: %VM_FAULT_NOPAGE, or an error for the fault to return.
 */
vm_fault_t vmp_map_folio(struct vm_fault *vmf, struct folio *folio, bool read_only);

/**
 * vmp_map_untouched() - make a PTE whose accessed bit is clear, if its table is there
 * @vma: a readable VMA, which a fault has locked
 * @index: a page in it
 * @folio: the page's RAM
 *
 * Context: Called with region->lock held.
 */
void vmp_map_untouched(struct vm_area_struct *vma, pgoff_t index, struct folio *folio);

/**
 * vmp_map_make_writable() - serve a write fault on a read-only PTE, if it maps the page's own frame
 * @vmf: the fault, in a private mapping
 *
 * Context: Called with mmap_lock or the VMA's lock held.
 * Return: false if the PTE has to be replaced.
 */
bool vmp_map_make_writable(struct vm_fault *vmf);

/**
 * vmp_map_dirty_range() - make the mapped pages of a range dirty, before mprotect() opens them
 * @vma: a shared mapping, which this locks against faults
 * @start: the start of the range
 * @end: the address after it
 *
 * Context: Called with mmap_lock held for writing. Takes region->lock.
 */
void vmp_map_dirty_range(struct vm_area_struct *vma, unsigned long start, unsigned long end);

#endif /* VMP_FAULT_MAP_H */
