// SPDX-License-Identifier: GPL-2.0
#include <linux/falloc.h>

#include "core/pseudofs.h"
#include "vma/anonymous_space.h"
#include "vma/discard.h"

static int release_space(struct inode *inode, struct file *file)
{
	vmp_discard_space(file->private_data);
	return 0;
}

/* MADV_REMOVE arrives here. */
static long punch_hole(struct file *file, int mode, loff_t offset, loff_t length)
{
	if (mode != (FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE) || !PAGE_ALIGNED(offset | length))
		return -EOPNOTSUPP;
	vmp_discard_range(file->private_data, offset >> PAGE_SHIFT,
			  (offset + length - 1) >> PAGE_SHIFT);
	return 0;
}

static const struct file_operations space_operations = {
	.release = release_space,
	.fallocate = punch_hole,
	.fsync = noop_fsync,
};

struct file *vmp_anonymous_space_create(struct vmp_region *region, unsigned long pages)
{
	struct vmp_space *space = vmp_space_create(region, NULL, NULL);
	struct file *file;

	if (IS_ERR(space))
		return ERR_CAST(space);
	space->end = pages;
	/* The kernel punches holes only in regular files. */
	space->rmap_inode->i_mode |= S_IFREG;
	file = vmp_pseudofs_file(space->rmap_inode, &space_operations, space);
	if (IS_ERR(file))
		vmp_space_destroy(space);
	else
		vmp_region_get(region);
	return file;
}
