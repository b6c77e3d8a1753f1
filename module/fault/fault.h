/* SPDX-License-Identifier: GPL-2.0 */
/* The page-fault handler. */
#ifndef VMP_FAULT_FAULT_H
#define VMP_FAULT_FAULT_H

#include <linux/mm.h>

/**
 * vmp_fault() - the ->fault() operation of every mapping of the device
 * @vmf: the fault, whose page field receives the frame's page, locked and referenced
 *
 * Context: Called with mmap_lock or the VMA's lock held, which it releases if it
 * returns VM_FAULT_RETRY. Takes region->lock.
 * Return: VM_FAULT_LOCKED, with VM_FAULT_MAJOR if the page was stored;
 * VM_FAULT_RETRY after waiting for a suspended region; or VM_FAULT_SIGBUS or
 * VM_FAULT_HWPOISON.
 */
vm_fault_t vmp_fault(struct vm_fault *vmf);

#endif /* VMP_FAULT_FAULT_H */
