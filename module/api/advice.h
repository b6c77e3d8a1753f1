/* SPDX-License-Identifier: GPL-2.0 */
/* The ADVISE ioctl, which acts on a range of the caller's addresses. */
#ifndef VMP_API_ADVICE_H
#define VMP_API_ADVICE_H

#include "uapi/vmpolicy.h"

/**
 * vmp_advise() - carry out an ADVISE ioctl
 * @request: its argument
 *
 * Context: Takes the caller's mmap_lock for reading, and each region's lock in turn.
 * Return: 0, or a negative errno.
 */
int vmp_advise(const struct vmpolicy_advise *request);

/**
 * vmp_advice_check_range() - check the range of addresses in an ioctl's argument
 * @address: its start, which must be page-aligned
 * @length: its length, which is rounded up to whole pages
 * @start: receives @address without the tag that arm64 allows in its top byte
 * @end: receives the address after the range
 *
 * Return: 0 or -EINVAL.
 */
int vmp_advice_check_range(u64 address, u64 length, unsigned long *start, unsigned long *end);

#endif /* VMP_API_ADVICE_H */
