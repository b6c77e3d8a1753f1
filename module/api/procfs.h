/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VMP_PROCFS_H
#define VMP_PROCFS_H

int vmp_procfs_init(void);
void vmp_procfs_exit(void);

#endif /* VMP_PROCFS_H */
