/* SPDX-License-Identifier: GPL-2.0 */
/* The files in debugfs: every page, the histograms, and the controls for tests. */
#ifndef VMP_API_DEBUGFS_H
#define VMP_API_DEBUGFS_H

/**
 * vmp_debugfs_init() - create the files
 *
 * Return: 0, also where the kernel has no debugfs.
 */
int vmp_debugfs_init(void);

/**
 * vmp_debugfs_exit() - remove the files
 */
void vmp_debugfs_exit(void);

#endif /* VMP_API_DEBUGFS_H */
