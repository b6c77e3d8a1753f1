// SPDX-License-Identifier: GPL-2.0
/*
 * A shared mapping needs no operation but the fault. Its file holds a reference
 * to the region.
 *
 * A private one is marked with VMP_VM_PRIVATE, or the kernel would copy each
 * written page out of the pool. The module then has to do what the kernel does for
 * anonymous memory at fork(), mremap(), munmap() and madvise(). Every private VMA
 * keeps vm_pgoff equal to its address and has its space's file, so that
 * neighbours can merge.
 */
#include <linux/file.h>

#include "core/pagemap.h"
#include "core/pseudofs.h"
#include "fault/fault.h"
#include "fault/map.h"
#include "vma/anonymous_space.h"
#include "vma/data_limit.h"
#include "vma/fork.h"
#include "vma/mapping.h"
#include "vma/mremap.h"
#include "vma/private_space.h"

/* The kernel calls this for the new VMA of a fork, a split or a move. */
static void open_private(struct vm_area_struct *vma)
{
	struct vmp_space *space = vma->vm_private_data;

	if (space && space->mm != vma->vm_mm) {
		vmp_fork_vma(vma, space);
		return;
	}
	if (space)
		vmp_mremap_begin(vma);
	vma->vm_pgoff = vma->vm_start >> PAGE_SHIFT;
}

static int mprotect_shared(struct vm_area_struct *vma, unsigned long start, unsigned long end,
			   unsigned long flags)
{
	if ((flags & VM_WRITE) && flags != vma->vm_flags)
		vmp_map_dirty_range(vma, start, end);
	return 0;
}

static int mprotect_private(struct vm_area_struct *vma, unsigned long start, unsigned long end,
			    unsigned long flags)
{
	unsigned long pages = (end - start) >> PAGE_SHIFT;

	if (!(flags & VM_WRITE) || (vma->vm_flags & VM_WRITE))
		return 0;
	if (!vmp_data_limit_allows(vma, pages) || !vmp_commit_limit_allows(vma, pages))
		return -ENOMEM;
	return 0;
}

/* Without this operation, the kernel would drop the VMA's lock and retry under mmap_lock. */
static vm_fault_t map_no_pages(struct vm_fault *vmf, pgoff_t first, pgoff_t last)
{
	return 0;
}

/*
 * A core dump takes a private VMA for written if it has an anon_vma, but gives it one
 * only at a write fault that finds no PTE. It also includes any VMA that has a name.
 */
static const char *name_for_core_dump(struct vm_area_struct *vma)
{
	struct vmp_space *space = vma->vm_private_data;
	pgoff_t first = vma->vm_pgoff, last = vmp_vma_last_index(vma);

	if (!space || !(current->flags & PF_DUMPCORE) || (vma->vm_flags & VM_DONTDUMP) ||
	    !vmp_mm_dumps_private_memory(vma->vm_mm))
		return NULL;
	return vmp_pagemap_find_next(space, &first, last) ? KBUILD_MODNAME : NULL;
}

static const struct vm_operations_struct shared_operations = {
	.mprotect = mprotect_shared,
	.fault = vmp_fault,
	.map_pages = map_no_pages,
};

static const struct vm_operations_struct private_operations = {
	.open = open_private,
	.mprotect = mprotect_private,
	.mremap = vmp_mremap_vma,
	.fault = vmp_fault,
	.map_pages = map_no_pages,
	.page_mkwrite = vmp_fault_on_read_only_pte,
	.pfn_mkwrite = vmp_fault_on_read_only_pte,
	.name = name_for_core_dump,
};

struct vmp_space *vmp_mapping_space(const struct vm_area_struct *vma)
{
	if (!vma || (vma->vm_ops != &shared_operations && vma->vm_ops != &private_operations))
		return NULL;
	return vma->vm_private_data;
}

/* A launcher may open the device for another program, so a region is named at its first mmap(). */
static void name_region_if_unmapped(struct vmp_region *region)
{
	struct vmp_space *space;
	bool mapped = false;

	mutex_lock(&region->lock);
	list_for_each_entry(space, &region->spaces, node)
		mapped |= mapping_mapped(space->rmap_inode->i_mapping);
	if (!mapped)
		vmp_region_name_after_current(region);
	mutex_unlock(&region->lock);
}

static int release_shared(struct inode *inode, struct file *file)
{
	vmp_region_put(file->private_data);
	return 0;
}

static const struct file_operations shared_file_operations = {
	.release = release_shared,
	.fsync = noop_fsync,
};

/* Takes over the caller's reference to @file. */
static void attach_vma(struct vm_area_struct *vma, struct vmp_space *space, struct file *file)
{
	vma_set_file(vma, file);
	fput(file);
	vma->vm_private_data = space;
	vm_flags_set(vma, VM_NOHUGEPAGE);
	name_region_if_unmapped(space->region);
}

static int map_shared(struct vmp_region *region, struct vm_area_struct *vma)
{
	struct file *file;

	if (vmp_vma_last_index(vma) >= VMPOLICY_MAX_BYTES >> PAGE_SHIFT)
		return -EINVAL;
	file = vmp_pseudofs_file(region->shared->rmap_inode, &shared_file_operations, region);
	if (IS_ERR(file))
		return PTR_ERR(file);
	vmp_region_get(region);
	vma->vm_ops = &shared_operations;
	attach_vma(vma, region->shared, file);
	return 0;
}

/* Returns the origin that an offset from VMPOLICY_OFFSET_OF_ORIGIN() names, or else 0. */
static u64 origin_in_offset(const struct vm_area_struct *vma)
{
	u64 offset = (u64)vma->vm_pgoff << PAGE_SHIFT;
	u64 origin = (offset ^ VMPOLICY_OFFSET_OF_ORIGIN(0)) >> VMPOLICY_ORIGIN_SHIFT;

	return origin >> VMPOLICY_ORIGIN_BITS ? 0 : origin;
}

static int map_anonymous(struct vmp_region *of_descriptor, struct vm_area_struct *vma)
{
	u64 origin = origin_in_offset(vma);
	struct vmp_region *region;
	struct file *file;

	if (!(vma->vm_flags & VM_NORESERVE) && !vmp_commit_limit_has_room(vma_pages(vma)))
		return -ENOMEM;
	region = vmp_private_space_region(of_descriptor, origin, vma->vm_mm);
	file = region->origin == origin ? vmp_anonymous_space_create(region, vma_pages(vma)) :
					  ERR_PTR(-ESRCH);
	vmp_region_put(region);
	if (IS_ERR(file))
		return PTR_ERR(file);

	vma->vm_ops = &shared_operations;
	vma->vm_pgoff = 0;
	vm_flags_set(vma, VM_MAYEXEC);
	attach_vma(vma, file->private_data, file);
	return 0;
}

static int map_private(struct vmp_region *region, struct vm_area_struct *vma)
{
	struct vmp_space *space;

	vma->vm_ops = &private_operations;
	/* As for anonymous memory, a noexec /dev does not forbid mprotect(). */
	vm_flags_set(vma, VMP_VM_PRIVATE | VM_MAYEXEC);
	if ((vma->vm_flags & VM_WRITE) && !vmp_data_limit_allows(vma, vma_pages(vma)))
		return -ENOMEM;
	space = vmp_private_space_get(region, origin_in_offset(vma) ?: region->origin, vma->vm_mm);
	if (IS_ERR(space))
		return PTR_ERR(space);
	attach_vma(vma, space, space->file);
	vma->vm_pgoff = vma->vm_start >> PAGE_SHIFT;
	return 0;
}

bool vmp_mapping_is_of_shared_space(const struct vm_area_struct *vma)
{
	return (vma->vm_flags & VM_MAYSHARE) && !origin_in_offset(vma);
}

int vmp_mapping_create(struct vmp_region *region, struct vm_area_struct *vma)
{
	if (vmp_mapping_is_of_shared_space(vma))
		return map_shared(region, vma);
	return vma->vm_flags & VM_MAYSHARE ? map_anonymous(region, vma) : map_private(region, vma);
}
