// SPDX-License-Identifier: GPL-2.0
#include <linux/hashtable.h>
#include <linux/sched/mm.h>

#include "core/pseudofs.h"
#include "core/region.h"

/* Private spaces by mm. An mm has at most one for each origin. */
static DEFINE_HASHTABLE(private_spaces, 8);
static DEFINE_MUTEX(private_spaces_lock);

static int init_with_anchor(struct vmp_space *space, struct vmp_region *region,
			    struct inode *rmap_inode)
{
	struct inode *inode;

	/* Walks rely on rising numbers. Far fewer tasks than this can pass the test at once. */
	if (READ_ONCE(region->spaces_made) > U32_MAX - PID_MAX_LIMIT)
		return -ENOMEM;
	inode = vmp_pseudofs_inode_create();
	if (IS_ERR(inode))
		return PTR_ERR(inode);
	space->futex_inode = inode;
	space->rmap_inode = rmap_inode ?: inode;
	ihold(space->rmap_inode);
	space->region = region;
	xa_init(&space->chunks);

	mutex_lock(&region->lock);
	space->number = region->spaces_made++;
	list_add_tail(&space->node, &region->spaces);
	mutex_unlock(&region->lock);
	return 0;
}

int vmp_space_init(struct vmp_space *space, struct vmp_region *region)
{
	return init_with_anchor(space, region, NULL);
}

/* Also takes a zeroed space. */
void vmp_space_destroy(struct vmp_space *space)
{
	unsigned long number = 0;

	if (!space->region)
		return;

	mutex_lock(&space->region->lock);
	list_del(&space->node);
	mutex_unlock(&space->region->lock);

	WARN_ON(xa_find(&space->chunks, &number, ULONG_MAX, XA_PRESENT));
	/* An insertion that ran out of memory can leave empty nodes. */
	xa_destroy(&space->chunks);
	iput(space->rmap_inode);
	vmp_pseudofs_inode_put(space->futex_inode);
}

static struct vmp_space *find_private(u64 origin, struct mm_struct *mm)
{
	struct vmp_space *space;

	lockdep_assert_held(&private_spaces_lock);
	hash_for_each_possible(private_spaces, space, hash_node, (unsigned long)mm)
		if (space->mm == mm && space->region->origin == origin)
			return space;
	return NULL;
}

static struct vmp_space *get_existing(u64 origin, struct mm_struct *mm)
{
	struct vmp_space *space;

	mmap_assert_write_locked(mm);
	mutex_lock(&private_spaces_lock);
	space = find_private(origin, mm);
	if (space)
		refcount_inc(&space->vmas);
	mutex_unlock(&private_spaces_lock);
	return space;
}

static struct vmp_space *create_private(struct vmp_region *region, struct mm_struct *mm,
					struct inode *rmap_inode)
{
	struct vmp_space *space = kzalloc(sizeof(*space), GFP_KERNEL_ACCOUNT);
	int err;

	if (!space)
		return ERR_PTR(-ENOMEM);
	space->mm = mm;
	refcount_set(&space->vmas, 1);
	err = init_with_anchor(space, region, rmap_inode);
	if (err) {
		kfree(space);
		return ERR_PTR(err);
	}
	vmp_region_get(region);

	mutex_lock(&private_spaces_lock);
	hash_add(private_spaces, &space->hash_node, (unsigned long)mm);
	mutex_unlock(&private_spaces_lock);
	return space;
}

struct vmp_space *vmp_space_get_private(struct vmp_region *region, struct mm_struct *mm)
{
	return get_existing(region->origin, mm) ?: create_private(region, mm, NULL);
}

struct vmp_space *vmp_space_get_forked(struct vmp_space *parent, struct mm_struct *mm)
{
	struct vmp_space *space = get_existing(parent->region->origin, mm);
	struct vmp_region *region;

	if (space)
		return space;
	region = vmp_region_create(parent->region);
	if (IS_ERR(region))
		return ERR_CAST(region);
	space = create_private(region, mm, parent->rmap_inode);
	vmp_region_put(region);
	return space;
}

/* The last put comes from the mm's last VMA, so space->mm needs no reference. */
void vmp_space_put(struct vmp_space *space)
{
	struct vmp_region *region = space->region;

	if (!refcount_dec_and_mutex_lock(&space->vmas, &private_spaces_lock))
		return;
	hash_del(&space->hash_node);
	mutex_unlock(&private_spaces_lock);

	vmp_space_destroy(space);
	kfree(space);
	vmp_region_put(region);
}

struct vmp_region *vmp_space_private_region(struct vmp_region *region, struct mm_struct *mm)
{
	struct vmp_space *space;

	mutex_lock(&private_spaces_lock);
	space = find_private(region->origin, mm);
	region = vmp_region_get(space ? space->region : region);
	mutex_unlock(&private_spaces_lock);
	return region;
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
