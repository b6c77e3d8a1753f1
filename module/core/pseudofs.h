/* SPDX-License-Identifier: GPL-2.0 */
/* The inodes and files that mappings hang on, in place of the device's own. */
#ifndef VMP_PSEUDOFS_H
#define VMP_PSEUDOFS_H

#include "core/space.h"

struct inode *vmp_pseudofs_inode_create(void);
void vmp_pseudofs_inode_put(struct inode *inode);

/* A file for one mapping. That of a shared space holds the region. */
struct file *vmp_pseudofs_file(struct vmp_space *space);

#endif /* VMP_PSEUDOFS_H */
