/* SPDX-License-Identifier: GPL-2.0 */
/*
 * RLIMIT_DATA and the commit limit, which the kernel does not apply to a private
 * VMA that is marked VM_SHARED; see VMP_VM_PRIVATE. Any other VMA is left to it.
 */
#ifndef VMP_VMA_DATA_LIMIT_H
#define VMP_VMA_DATA_LIMIT_H

#include <linux/mm.h>

/**
 * vmp_data_limit_allows() - tell whether RLIMIT_DATA allows a change to the caller's mappings
 * @vma: a private VMA of the module, which need not be linked yet
 * @pages: the writable pages that @vma's range will have afterwards, less those
 *	that will have gone from elsewhere
 *
 * Context: Called with mmap_lock held for writing.
 * Return: true if the process's private writable memory would be within the limit.
 */
bool vmp_data_limit_allows(struct vm_area_struct *vma, long pages);

/**
 * vmp_commit_limit_has_room() - tell whether the overcommit policy allows more writable memory
 * @pages: how much
 *
 * Return: false if the kernel would refuse that much anonymous memory.
 */
bool vmp_commit_limit_has_room(unsigned long pages);

/* Asks that for @pages of a private VMA that is becoming writable, unless the kernel does. */
static inline bool vmp_commit_limit_allows(struct vm_area_struct *vma, unsigned long pages)
{
	return (vma->vm_flags & (VM_SHARED | VM_ACCOUNT | VM_NORESERVE)) != VM_SHARED ||
	       vmp_commit_limit_has_room(pages);
}

#endif /* VMP_VMA_DATA_LIMIT_H */
