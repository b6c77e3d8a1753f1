// SPDX-License-Identifier: GPL-2.0
#include <linux/file.h>
#include <linux/sched/signal.h>
#include <linux/shmem_fs.h>
#include <linux/sizes.h>

#include "vma/data_limit.h"

/* Asking about less would double the cost of the small mprotect() calls of a JIT compiler. */
#define MIN_COMMIT_CHECK_BYTES	SZ_1M

/*
 * No callback tells of a VMA that grows in place, so a running total could not be
 * kept. The VMAs are added up each time, but only for a process that has a limit.
 */
bool vmp_data_limit_allows(struct vm_area_struct *vma, long pages)
{
	VMA_ITERATOR(vmi, vma->vm_mm, 0);
	/* The kernel takes a soft limit of 0 to mean the hard one. */
	unsigned long limit = rlimit(RLIMIT_DATA) ?: rlimit_max(RLIMIT_DATA);
	struct vm_area_struct *other;

	if (limit == RLIM_INFINITY || !(vma->vm_flags & VM_SHARED))
		return true;
	pages += vma->vm_mm->data_vm;
	for_each_vma(vmi, other)
		if (other->vm_ops == vma->vm_ops && (other->vm_flags & VM_WRITE) &&
		    !range_in_vma(vma, other->vm_start, other->vm_end))
			pages += vma_pages(other);
	return pages <= (long)(limit >> PAGE_SHIFT);
}

/* The kernel's check is not exported, but making a shmem file of that size goes through it. */
bool vmp_commit_limit_has_room(unsigned long pages)
{
	loff_t bytes = (loff_t)pages << PAGE_SHIFT;
	struct file *file;

	if (bytes < MIN_COMMIT_CHECK_BYTES)
		return true;
	file = shmem_file_setup(KBUILD_MODNAME, bytes, VMP_SHMEM_ACCOUNTED);
	if (IS_ERR(file))
		return PTR_ERR(file) != -ENOMEM;
	fput(file);
	return true;
}
