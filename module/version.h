/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The release, and the kernels that it supports. The tool, the Makefile, the
 * packages and the VM's scripts all read them from here.
 */
#ifndef VMP_VERSION_H
#define VMP_VERSION_H

#define VMPOLICY_VERSION	"0.1.0"

#define VMP_OLDEST_KERNEL_MAJOR	6
#define VMP_OLDEST_KERNEL_MINOR	1

/* Documentation/porting.md lists what to check before raising this. */
#define VMP_NEWEST_KERNEL_MAJOR	7
#define VMP_NEWEST_KERNEL_MINOR	3

#endif /* VMP_VERSION_H */
