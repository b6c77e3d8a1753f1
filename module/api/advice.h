/* SPDX-License-Identifier: GPL-2.0 */
/* Advice on ranges of the caller's addresses. */
#ifndef VMP_ADVICE_H
#define VMP_ADVICE_H

#include "core/region.h"

int vmp_advise(const struct vmpolicy_advise *request);

/* The rules for a range in an ioctl. Gives its end, rounded up to a page. */
int vmp_advice_check_range(u64 address, u64 length, unsigned long *end);

/* Drops the read-ahead hints of a range that is being unmapped. Takes the region's lock. */
void vmp_advice_forget(struct vmp_space *space, pgoff_t first, pgoff_t last);

#endif /* VMP_ADVICE_H */
