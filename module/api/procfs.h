/* SPDX-License-Identifier: GPL-2.0 */
/* /proc/vmpolicy/stat and /proc/vmpolicy/regions. */
#ifndef VMP_API_PROCFS_H
#define VMP_API_PROCFS_H

/**
 * vmp_procfs_init() - create the files
 *
 * Return: 0 or -ENOMEM.
 */
int vmp_procfs_init(void);

/**
 * vmp_procfs_exit() - remove the files
 */
void vmp_procfs_exit(void);

#endif /* VMP_API_PROCFS_H */
