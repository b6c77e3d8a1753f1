// SPDX-License-Identifier: GPL-2.0
/*
 * A shared mapping needs little: its file holds the region.
 *
 * A private one is marked VM_SHARED too, or the kernel would copy each written
 * page out of the pool. The module then has to do what the kernel does for
 * anonymous memory at fork(), mremap() and munmap(). Every private VMA keeps
 * vm_pgoff equal to its address, and holds a reference to its space.
 */
#include <linux/file.h>
#include <linux/sched/task_stack.h>
#include <asm/syscall.h>

#include "api/advice.h"
#include "core/pseudofs.h"
#include "fault/fault.h"
#include "vma/fork.h"
#include "vma/mapping.h"
#include "vma/range.h"

static pgoff_t last_index(struct vm_area_struct *vma)
{
	return vma->vm_pgoff + vma_pages(vma) - 1;
}

/* ->open() cannot fail, so a VMA without a snapshot has no space, and gives SIGBUS. */
static void open_in_child(struct vm_area_struct *vma, struct vmp_space *parent)
{
	struct vmp_space *child = vmp_space_get_forked(parent, vma->vm_mm);

	if (!IS_ERR(child)) {
		vma->vm_private_data = child;
		if (!vmp_fork_range(parent, child, vma->vm_pgoff, last_index(vma)))
			return;
		vmp_range_discard(child, vma->vm_pgoff, last_index(vma));
		vmp_space_put(child);
	}
	vma->vm_private_data = NULL;
	/* This keeps a neighbour that has its snapshot from merging with it. */
	vm_flags_set(vma, VM_DONTEXPAND);
}

/* Runs for the new VMA of a fork, a split or a move, before it is linked. */
static void open_private(struct vm_area_struct *vma)
{
	struct vmp_space *space = vma->vm_private_data;

	if (space && space->mm != vma->vm_mm) {
		open_in_child(vma, space);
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
		vmp_range_discard(space, vma->vm_pgoff, last_index(vma));
		vmp_advice_forget(space, vma->vm_pgoff, last_index(vma));
	}
	vmp_space_put(space);
}

/*
 * The kernel does not say how much of the old VMA it has moved, and this is the
 * last point that can fail. Only the mremap() system call comes here, so the
 * length is read from its arguments.
 */
static int move_private(struct vm_area_struct *vma)
{
	struct vmp_space *space = vma->vm_private_data;
	unsigned long arguments[6], pages;

	if (!space)
		return 0;
	syscall_get_arguments(current, task_pt_regs(current), arguments);
	pages = min(PAGE_ALIGN(arguments[1]) >> PAGE_SHIFT, vma_pages(vma));
	/* A length of zero asks for a second view, which private memory cannot have. */
	if (!pages || arguments[0] >> PAGE_SHIFT != space->moving_from)
		return -EINVAL;
	return vmp_range_move(space, space->moving_from, vma->vm_pgoff, pages);
}

/* Without this operation, every fault is retried under mmap_lock. */
static vm_fault_t map_no_pages(struct vm_fault *vmf, pgoff_t first, pgoff_t last)
{
	return 0;
}

/* No ->page_mkwrite(): it would cost a trap for each page, and forbid long-term pins. */
static const struct vm_operations_struct shared_operations = {
	.fault = vmp_fault,
	.map_pages = map_no_pages,
};

static const struct vm_operations_struct private_operations = {
	.open = open_private,
	.close = close_private,
	.mremap = move_private,
	.fault = vmp_fault,
	.map_pages = map_no_pages,
};

struct vmp_space *vmp_mapping_space(const struct vm_area_struct *vma)
{
	if (vma->vm_ops != &shared_operations && vma->vm_ops != &private_operations)
		return NULL;
	return vma->vm_private_data;
}

/* A launcher may open the device for a program, which then gives the region its name. */
static void name_region(struct vmp_space *space)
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
	struct vmp_space *space = &region->shared;
	struct file *file;

	if (private)
		space = vmp_space_get_private(region, vma->vm_mm);
	else if (last_index(vma) >= VMPOLICY_MAX_BYTES >> PAGE_SHIFT)
		return -EINVAL;
	if (IS_ERR(space))
		return PTR_ERR(space);

	file = vmp_pseudofs_file(space);
	if (IS_ERR(file)) {
		if (private)
			vmp_space_put(space);
		return PTR_ERR(file);
	}
	vma_set_file(vma, file);
	fput(file);
	name_region(space);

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
