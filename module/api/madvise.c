// SPDX-License-Identifier: GPL-2.0
/* The checks and their order are those that the kernel makes for anonymous memory. */
#include <linux/mman.h>

#include "api/madvise.h"
#include "reclaim/pageout.h"
#include "vma/discard.h"
#include "vma/mapping.h"

static struct vmp_space *private_space_of(const struct vm_area_struct *vma)
{
	struct vmp_space *space = vmp_mapping_space(vma);

	return space && space->mm ? space : NULL;
}

static int check_discard(struct vm_area_struct *vma)
{
	if (!private_space_of(vma) && (vma->vm_file || !vma_is_anonymous(vma)))
		return -EINVAL;
	return vmp_discard_is_sealed(vma) ? -EPERM : 0;
}

/* The pages may be freed at any time or never, so anonymous memory can be passed over. */
static int free_range(struct vm_area_struct *vma, unsigned long start, unsigned long end)
{
	int err = check_discard(vma) ?: vma->vm_flags & VM_LOCKED ? -EINVAL : 0;

	if (!err && private_space_of(vma))
		vmp_discard_range(private_space_of(vma), start >> PAGE_SHIFT,
				  (end - 1) >> PAGE_SHIFT);
	return err;
}

/* A hint that a full store cannot follow is no error. */
static int page_out_range(struct vm_area_struct *vma, unsigned long start, unsigned long end)
{
	struct vmp_space *space = private_space_of(vma);

	if (vma->vm_flags & VM_LOCKED)
		return -EINVAL;
	if (space) {
		mutex_lock(&space->region->lock);
		vmp_pageout_range(space, start >> PAGE_SHIFT, (end - 1) >> PAGE_SHIFT);
		mutex_unlock(&space->region->lock);
	}
	return 0;
}

static int wipe_on_fork(struct vm_area_struct *vma, unsigned long start, unsigned long end)
{
	int err = check_discard(vma);

	if (err || (vma->vm_flags & VM_WIPEONFORK))
		return err;
	/* The kernel exports no way to split a VMA. */
	if (start != vma->vm_start || end != vma->vm_end)
		return -ERANGE;
	vm_flags_set(vma, VM_WIPEONFORK);
	return 0;
}

/* Like madvise(), this goes on past a gap and then reports it. */
static int walk_vmas(unsigned long start, unsigned long end,
		     int (*advise)(struct vm_area_struct *, unsigned long, unsigned long))
{
	VMA_ITERATOR(vmi, current->mm, start);
	struct vm_area_struct *vma;
	bool gap = false;

	for_each_vma_range(vmi, vma, end) {
		int err = advise(vma, max(start, vma->vm_start), min(end, vma->vm_end));

		if (err)
			return err;
		gap |= start < vma->vm_start;
		start = vma->vm_end;
	}
	return gap || start < end ? -ENOMEM : 0;
}

int vmp_madvise(const struct vmpolicy_madvise *request)
{
	unsigned long start = untagged_addr(request->address);
	unsigned long end = start + PAGE_ALIGN(request->length);
	unsigned int advice = request->advice;
	int err;

	if ((advice != MADV_FREE && advice != MADV_PAGEOUT && advice != MADV_WIPEONFORK) ||
	    memchr_inv(request->reserved, 0, sizeof(request->reserved)) || !PAGE_ALIGNED(start))
		return -EINVAL;
	if (end <= start)
		return request->length ? -EINVAL : 0;

	if (advice == MADV_WIPEONFORK) {
		if (mmap_write_lock_killable(current->mm))
			return -EINTR;
		err = walk_vmas(start, end, wipe_on_fork);
		mmap_write_unlock(current->mm);
	} else {
		if (mmap_read_lock_killable(current->mm))
			return -EINTR;
		err = walk_vmas(start, end, advice == MADV_FREE ? free_range : page_out_range);
		mmap_read_unlock(current->mm);
	}
	return err;
}
