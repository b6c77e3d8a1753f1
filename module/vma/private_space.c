// SPDX-License-Identifier: GPL-2.0
#include <linux/fadvise.h>
#include <linux/file.h>
#include <linux/hashtable.h>

#include "core/pseudofs.h"
#include "fault/readahead.h"
#include "vma/discard.h"
#include "vma/lifetime.h"
#include "vma/notifier.h"
#include "vma/private_space.h"

/* The table is keyed by mm. A space stays in it from its file's last fput() until ->release(). */
static DEFINE_HASHTABLE(private_spaces, 8);
static DEFINE_MUTEX(private_spaces_lock);

/* Returns the space with a reference to its file, or NULL. */
static struct vmp_space *get_existing(u64 origin, struct mm_struct *mm)
{
	struct vmp_space *space;

	mutex_lock(&private_spaces_lock);
	hash_for_each_possible(private_spaces, space, hash_node, (unsigned long)mm)
		if (space->mm == mm && space->region->origin == origin &&
		    get_file_active(&space->file))
			break;
	mutex_unlock(&private_spaces_lock);
	return space;
}

/* Pages are left only if a fork has failed half way, which takes the VMAs down unannounced. */
static int release_space(struct inode *inode, struct file *file)
{
	struct vmp_space *space = file->private_data;

	mutex_lock(&private_spaces_lock);
	hash_del(&space->hash_node);
	mutex_unlock(&private_spaces_lock);

	vmp_notifier_unregister(space);
	vmp_discard_space(space);
	return 0;
}

/* MADV_WILLNEED arrives here, without mmap_lock. */
static int advise_space(struct file *file, loff_t offset, loff_t length, int advice)
{
	struct vmp_space *space = file->private_data;

	if (advice != POSIX_FADV_WILLNEED || !length)
		return 0;
	mutex_lock(&space->region->lock);
	vmp_read_range(space, offset >> PAGE_SHIFT, (offset + length - 1) >> PAGE_SHIFT);
	mutex_unlock(&space->region->lock);
	return 0;
}

static const struct file_operations space_operations = {
	.release = release_space,
	.fadvise = advise_space,
	.fsync = noop_fsync,
};

/* Returns the space with the one reference to its file, or an ERR_PTR(). */
static struct vmp_space *create_private(struct vmp_region *region, struct mm_struct *mm,
					struct inode *rmap_inode)
{
	struct vmp_space *space = vmp_space_create(region, mm, rmap_inode);
	int err;

	if (IS_ERR(space))
		return space;
	err = vmp_notifier_register(space);
	if (err)
		goto destroy_space;
	space->file = vmp_pseudofs_file(space->rmap_inode, &space_operations, space);
	err = PTR_ERR_OR_ZERO(space->file);
	if (err)
		goto unregister;

	vmp_region_get(region);
	mutex_lock(&private_spaces_lock);
	hash_add(private_spaces, &space->hash_node, (unsigned long)mm);
	mutex_unlock(&private_spaces_lock);
	return space;

unregister:
	vmp_notifier_unregister(space);
destroy_space:
	vmp_space_destroy(space);
	return ERR_PTR(err);
}

struct vmp_space *vmp_private_space_get(struct vmp_region *region, u64 origin,
					struct mm_struct *mm)
{
	struct vmp_space *space = get_existing(origin, mm);

	mmap_assert_write_locked(mm);
	if (space)
		return space;
	return origin == region->origin ? create_private(region, mm, NULL) : ERR_PTR(-ESRCH);
}

struct vmp_space *vmp_private_space_get_forked(struct vmp_space *parent, struct mm_struct *mm)
{
	struct vmp_space *space = get_existing(parent->region->origin, mm);
	struct vmp_region *region;

	mmap_assert_write_locked(mm);
	if (space) {
		fput(space->file);
		return space;
	}
	region = vmp_region_create(parent->region);
	if (IS_ERR(region))
		return ERR_CAST(region);
	space = create_private(region, mm, parent->rmap_inode);
	if (!IS_ERR(space))
		atomic_set(&space->fork_holds_file, true);
	vmp_region_put(region);
	return space;
}

struct vmp_region *vmp_private_space_region(struct vmp_region *region, u64 origin,
					    struct mm_struct *mm)
{
	struct vmp_space *space = get_existing(origin, mm);

	region = vmp_region_get(space ? space->region : region);
	if (space)
		fput(space->file);
	return region;
}
