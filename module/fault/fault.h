/* SPDX-License-Identifier: GPL-2.0 */
/* The page-fault handler. */
#ifndef VMP_FAULT_FAULT_H
#define VMP_FAULT_FAULT_H

#include <linux/mm.h>

/**
 * vmp_fault() - the ->fault() operation of every mapping of the device
 * @vmf: the fault
 *
 * Context: Called with mmap_lock or the VMA's lock held, which it releases if it
 * returns VM_FAULT_RETRY. Takes region->lock.
 * Return: VM_FAULT_NOPAGE once there is a PTE, with VM_FAULT_MAJOR if the page was
 * stored; VM_FAULT_RETRY after waiting for a suspended region; or an error.
 */
vm_fault_t vmp_fault(struct vm_fault *vmf);

/**
 * vmp_fault_on_read_only_pte() - the ->page_mkwrite() and ->pfn_mkwrite() of a private mapping
 * @vmf: the fault
 *
 * Context: As for vmp_fault().
 * Return: as for vmp_fault(), but never VM_FAULT_RETRY.
 */
vm_fault_t vmp_fault_on_read_only_pte(struct vm_fault *vmf);

#endif /* VMP_FAULT_FAULT_H */
