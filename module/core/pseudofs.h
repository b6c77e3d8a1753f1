/* SPDX-License-Identifier: GPL-2.0 */
/* The inodes and files that a region's mappings belong to, in place of the device's own. */
#ifndef VMP_CORE_PSEUDOFS_H
#define VMP_CORE_PSEUDOFS_H

#include <linux/fs.h>

/**
 * vmp_pseudofs_inode_create() - make an inode, which keeps the module loaded
 *
 * Return: the inode, for vmp_pseudofs_inode_put(); or an ERR_PTR().
 */
struct inode *vmp_pseudofs_inode_create(void);

/**
 * vmp_pseudofs_inode_put() - drop the reference that an inode was made with
 * @inode: the result of vmp_pseudofs_inode_create()
 */
void vmp_pseudofs_inode_put(struct inode *inode);

/**
 * vmp_pseudofs_file() - make a file for mappings
 * @inode: the inode, to which the file takes a reference of its own
 * @operations: the file's operations
 * @private_data: what they work on
 *
 * Return: the file, or an ERR_PTR().
 */
struct file *vmp_pseudofs_file(struct inode *inode, const struct file_operations *operations,
			       void *private_data);

#endif /* VMP_CORE_PSEUDOFS_H */
