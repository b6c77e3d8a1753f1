// SPDX-License-Identifier: GPL-2.0
#include <linux/hashtable.h>

#include "vma/lifetime.h"
#include "vma/private_space.h"

/* The table is keyed by mm. The lock also makes a space's last put atomic with its removal. */
static DEFINE_HASHTABLE(private_spaces, 8);
static DEFINE_MUTEX(private_spaces_lock);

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
	struct vmp_space *space = vmp_space_create(region, mm, rmap_inode);

	if (IS_ERR(space))
		return space;
	vmp_region_get(region);

	mutex_lock(&private_spaces_lock);
	hash_add(private_spaces, &space->hash_node, (unsigned long)mm);
	mutex_unlock(&private_spaces_lock);
	return space;
}

struct vmp_space *vmp_private_space_get(struct vmp_region *region, struct mm_struct *mm)
{
	return get_existing(region->origin, mm) ?: create_private(region, mm, NULL);
}

struct vmp_space *vmp_private_space_get_forked(struct vmp_space *parent, struct mm_struct *mm)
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

/* The space ends with the last of its VMAs, before the mm can, so space->mm needs no reference. */
void vmp_private_space_put(struct vmp_space *space)
{
	struct vmp_region *region = space->region;

	if (!refcount_dec_and_mutex_lock(&space->vmas, &private_spaces_lock))
		return;
	hash_del(&space->hash_node);
	mutex_unlock(&private_spaces_lock);

	vmp_space_destroy(space);
	vmp_region_put(region);
}

struct vmp_region *vmp_private_space_region(struct vmp_region *region, struct mm_struct *mm)
{
	struct vmp_space *space;

	mutex_lock(&private_spaces_lock);
	space = find_private(region->origin, mm);
	region = vmp_region_get(space ? space->region : region);
	mutex_unlock(&private_spaces_lock);
	return region;
}
