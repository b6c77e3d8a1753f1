// SPDX-License-Identifier: GPL-2.0
/*
 * A shared mapping needs no operation but the fault. Its file holds a reference
 * to the region.
 *
 * A private one is marked VM_SHARED too, or the kernel would copy each written
 * page out of the pool. The module then has to do what the kernel does for
 * anonymous memory at fork(), mremap() and munmap(). Every private VMA keeps
 * vm_pgoff equal to its address, and holds a reference to its space.
 */
#include <linux/file.h>

#include "core/pseudofs.h"
#include "fault/fault.h"
#include "fault/readahead.h"
#include "vma/discard.h"
#include "vma/fork.h"
#include "vma/mapping.h"
#include "vma/mremap.h"
#include "vma/private_space.h"

/* The kernel calls this for the new VMA of a fork, a split or a move, before it links it. */
static void open_private(struct vm_area_struct *vma)
{
	struct vmp_space *space = vma->vm_private_data;

	if (space && space->mm != vma->vm_mm) {
		vmp_fork_vma(vma, space);
		return;
	}
	if (space) {
		refcount_inc(&space->vmas);
		space->moving_from = vma->vm_pgoff;
	}
	vma->vm_pgoff = vma->vm_start >> PAGE_SHIFT;
}

static void close_private(struct vm_area_struct *vma)
{
	struct vmp_space *space = vma->vm_private_data;

	if (!space)
		return;
	/* A split that fails closes an empty VMA. */
	if (vma_pages(vma)) {
		vmp_discard_range(space, vma->vm_pgoff, vmp_vma_last_index(vma));
		vmp_hint_forget(space, vma->vm_pgoff, vmp_vma_last_index(vma));
	}
	vmp_private_space_put(space);
}

/* Without this operation, the kernel would drop the VMA's lock and retry under mmap_lock. */
static vm_fault_t map_no_pages(struct vm_fault *vmf, pgoff_t first, pgoff_t last)
{
	return 0;
}

/* There is no ->page_mkwrite(), which would cost a trap a page, and forbid long-term pins. */
static const struct vm_operations_struct shared_operations = {
	.fault = vmp_fault,
	.map_pages = map_no_pages,
};

static const struct vm_operations_struct private_operations = {
	.open = open_private,
	.close = close_private,
	.mremap = vmp_mremap_vma,
	.fault = vmp_fault,
	.map_pages = map_no_pages,
};

struct vmp_space *vmp_mapping_space(const struct vm_area_struct *vma)
{
	if (!vma || (vma->vm_ops != &shared_operations && vma->vm_ops != &private_operations))
		return NULL;
	return vma->vm_private_data;
}

/* A launcher may open the device for another program, so a region is named at its first mmap(). */
static void name_region_if_unmapped(struct vmp_space *space)
{
	struct vmp_region *region = space->region;
	struct vmp_space *other;
	bool mapped = false;

	mutex_lock(&region->lock);
	list_for_each_entry(other, &region->spaces, node)
		mapped |= other->mm ? other != space || refcount_read(&space->vmas) > 1 :
				      mapping_mapped(other->rmap_inode->i_mapping);
	if (!mapped)
		vmp_region_name_after_current(region);
	mutex_unlock(&region->lock);
}

int vmp_mapping_create(struct vmp_region *region, struct vm_area_struct *vma)
{
	bool private = !(vma->vm_flags & VM_MAYSHARE);
	struct vmp_space *space = region->shared;
	struct file *file;

	if (private)
		space = vmp_private_space_get(region, vma->vm_mm);
	else if (vmp_vma_last_index(vma) >= VMPOLICY_MAX_BYTES >> PAGE_SHIFT)
		return -EINVAL;
	if (IS_ERR(space))
		return PTR_ERR(space);

	file = vmp_pseudofs_file(space->rmap_inode, private ? NULL : region);
	if (IS_ERR(file)) {
		if (private)
			vmp_private_space_put(space);
		return PTR_ERR(file);
	}
	vma_set_file(vma, file);
	fput(file);
	name_region_if_unmapped(space);

	vma->vm_private_data = space;
	vma->vm_ops = private ? &private_operations : &shared_operations;
	vm_flags_set(vma, VM_NOHUGEPAGE);
	if (private) {
		/* As for anonymous memory, a noexec /dev does not forbid mprotect(). */
		vm_flags_set(vma, VM_SHARED | VM_MAYSHARE | VM_MAYEXEC);
		vma->vm_pgoff = vma->vm_start >> PAGE_SHIFT;
	}
	return 0;
}
