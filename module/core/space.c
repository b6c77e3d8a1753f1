// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/mm.h>

#include "core/pseudofs.h"
#include "core/space.h"

struct vmp_space *vmp_space_create(struct vmp_region *region, struct mm_struct *mm,
				   struct inode *rmap_inode)
{
	struct vmp_space *space;
	struct inode *inode;

	/* The numbers must not wrap. The margin covers the tasks that pass this test at once. */
	if (READ_ONCE(region->spaces_made) > U32_MAX - PID_MAX_LIMIT)
		return ERR_PTR(-ENOMEM);
	space = kzalloc(sizeof(*space), GFP_KERNEL_ACCOUNT);
	if (!space)
		return ERR_PTR(-ENOMEM);
	inode = vmp_pseudofs_inode_create();
	if (IS_ERR(inode)) {
		kfree(space);
		return ERR_CAST(inode);
	}

	space->region = region;
	space->end = VMPOLICY_MAX_BYTES >> PAGE_SHIFT;
	xa_init_flags(&space->chunks, XA_FLAGS_ACCOUNT);
	space->futex_inode = inode;
	space->rmap_inode = rmap_inode ?: inode;
	ihold(space->rmap_inode);
	space->mm = mm;
	if (mm)
		mmgrab(mm);

	mutex_lock(&region->lock);
	space->number = region->spaces_made++;
	list_add_tail(&space->node, &region->spaces);
	mutex_unlock(&region->lock);
	return space;
}

void vmp_space_destroy(struct vmp_space *space)
{
	unsigned long number = 0;

	mutex_lock(&space->region->lock);
	list_del(&space->node);
	mutex_unlock(&space->region->lock);

	WARN_ON(xa_find(&space->chunks, &number, ULONG_MAX, XA_PRESENT));
	/* An insertion that ran out of memory can leave empty nodes. */
	xa_destroy(&space->chunks);
	iput(space->rmap_inode);
	vmp_pseudofs_inode_put(space->futex_inode);
	if (space->mm)
		mmdrop(space->mm);
	kfree(space->window);
	kfree(space);
}

struct vmp_space *vmp_space_from(struct vmp_region *region, u32 number)
{
	struct vmp_space *space;

	lockdep_assert_held(&region->lock);
	list_for_each_entry(space, &region->spaces, node)
		if (space->number >= number)
			return space;
	return NULL;
}
