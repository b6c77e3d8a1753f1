/* SPDX-License-Identifier: GPL-2.0 */
/* The process's region, which the library reaches whatever happens to the descriptor. */
#ifndef PRELOAD_REGION_H
#define PRELOAD_REGION_H

#include <stdbool.h>
#include <stddef.h>

/**
 * region_handoff() - get the VMPOLICY_RUN entry that this process started with
 *
 * Return: the entry, or NULL if the process is to use no region.
 */
const char *region_handoff(void);

/**
 * region_mmap() - map anonymous memory from the region, or ordinary memory if that cannot be
 * @address: as for mmap()
 * @length: as for mmap()
 * @prot: as for mmap()
 * @flags: as for mmap(), with MAP_ANONYMOUS
 *
 * This makes no ioctl, which a seccomp filter may forbid.
 *
 * Return: the mapping, or MAP_FAILED with errno set.
 */
void *region_mmap(void *address, size_t length, int prot, int flags);

/**
 * region_madvise() - give advice by VMPOLICY_IOC_MADVISE
 * @start: as for madvise()
 * @length: as for madvise()
 * @advice: as for madvise()
 *
 * Return: 0 or an errno value, which is EINVAL if the device cannot be reached.
 */
int region_madvise(void *start, size_t length, int advice);

/**
 * region_descriptor() - get the descriptor that child programs inherit
 *
 * Return: the descriptor, or -1 if it is no longer open.
 */
int region_descriptor(void);

/**
 * region_owns() - check a descriptor, with no system call unless it has the region's number
 * @fd: any descriptor
 *
 * Return: true if it is the region's descriptor.
 */
bool region_owns(int fd);

#endif /* PRELOAD_REGION_H */
