/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VMP_DEBUGFS_H
#define VMP_DEBUGFS_H

int vmp_debugfs_init(void);
void vmp_debugfs_exit(void);

#endif /* VMP_DEBUGFS_H */
