/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The size of a set, for a policy that divides it up. The capacity will not do,
 * since it includes frames that are buffered or never granted. Nor will the
 * count, which dips with every batch of victims. So while victims are being
 * taken it is the lowest count of late.
 */
#ifndef VMP_SET_SIZE_H
#define VMP_SET_SIZE_H

#include <linux/minmax.h>

#include "policy/policy.h"

/* In faults; as long as a cycle of the paging daemon. */
#define VMP_SET_SIZE_MIN_PERIOD	128UL

struct vmp_set_size {
	unsigned long pages;
	unsigned long period_low;	/* 0: no victim yet in this period */
	unsigned long period_faults;
	bool under_pressure;
};

static inline void vmp_set_size_on_insert(struct vmp_set_size *size, const struct vmp_set *set)
{
	if (++size->period_faults >= max(size->pages / 8, VMP_SET_SIZE_MIN_PERIOD)) {
		size->under_pressure = size->period_low;
		size->pages = size->period_low;
		size->period_low = 0;
		size->period_faults = 0;
	}
	if (!size->under_pressure)
		size->pages = set->count;
}

static inline void vmp_set_size_on_victim(struct vmp_set_size *size, const struct vmp_set *set)
{
	size->under_pressure = true;
	size->pages = min(size->pages, set->count);
	if (!size->period_low || set->count < size->period_low)
		size->period_low = set->count;
}

#endif /* VMP_SET_SIZE_H */
