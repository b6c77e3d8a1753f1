/* SPDX-License-Identifier: GPL-2.0 */
/* The advice that madvise() takes only for anonymous memory, given by ioctl instead. */
#ifndef VMP_API_MADVISE_H
#define VMP_API_MADVISE_H

#include "uapi/vmpolicy.h"

/**
 * vmp_madvise() - serve VMPOLICY_IOC_MADVISE
 * @request: the range of the caller's addresses, and the advice
 *
 * Context: Takes mmap_lock, and then the lock of each region in the range.
 * Return: 0, or a negative errno.
 */
int vmp_madvise(const struct vmpolicy_madvise *request);

#endif /* VMP_API_MADVISE_H */
