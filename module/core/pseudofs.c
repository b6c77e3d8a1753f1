// SPDX-License-Identifier: GPL-2.0
/*
 * If mappings kept the device's own inode, unmapping a page by its offset would
 * hit every user of the device, and core dumps would leave the mappings out.
 *
 * The file system is mounted only while it has inodes, and a mount keeps the
 * module loaded. That protects mappings that outlive their descriptor, until
 * their last fput() has ended.
 */
#include <linux/file.h>
#include <linux/module.h>
#include <linux/mount.h>
#include <linux/pseudo_fs.h>

#include "core/pseudofs.h"

#define VMPOLICY_MAGIC	0x766d706c	/* "vmpl" */

static struct vfsmount *mount;
static int mount_users;

static int init_context(struct fs_context *context)
{
	return init_pseudo(context, VMPOLICY_MAGIC) ? 0 : -ENOMEM;
}

static struct file_system_type filesystem = {
	.owner = THIS_MODULE,
	.name = KBUILD_MODNAME,
	.init_fs_context = init_context,
	.kill_sb = kill_anon_super,
};

/* If this returned true for a newly dirty page, the fault would try to throttle the writer. */
static bool dirty_folio_unreported(struct address_space *mapping, struct folio *folio)
{
	folio_set_dirty(folio);
	return false;
}

static const struct address_space_operations frame_operations = {
	.dirty_folio = dirty_folio_unreported,
};

struct inode *vmp_pseudofs_inode_create(void)
{
	int err = simple_pin_fs(&filesystem, &mount, &mount_users);
	struct inode *inode;

	if (err)
		return ERR_PTR(err);
	inode = alloc_anon_inode(mount->mnt_sb);
	if (IS_ERR(inode)) {
		simple_release_fs(&mount, &mount_users);
		return inode;
	}
	inode->i_mapping->a_ops = &frame_operations;
	inode->i_flags |= S_NOCMTIME | S_NOATIME;
	/* A core dump treats the mappings of an inode without links as anonymous shared memory. */
	clear_nlink(inode);
	return inode;
}

void vmp_pseudofs_inode_put(struct inode *inode)
{
	iput(inode);
	simple_release_fs(&mount, &mount_users);
}

struct file *vmp_pseudofs_file(struct inode *inode, const struct file_operations *operations,
			       void *private_data)
{
	struct file *file = alloc_file_pseudo(inode, mount, "dev/vmpolicy", O_RDWR, operations);

	if (IS_ERR(file))
		return file;
	/* The file has taken over a reference to the inode. */
	ihold(inode);
	file->private_data = private_data;
	return file;
}
