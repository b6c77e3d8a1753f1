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
#define VMP_STEADY_MIN_PERIOD	128UL

struct vmp_steady {
	unsigned long size;
	unsigned long period_low;	/* 0: no victim yet in this period */
	unsigned long period_faults;
	bool under_pressure;
};

static inline void vmp_steady_on_insert(struct vmp_steady *steady, const struct vmp_set *set)
{
	if (++steady->period_faults >= max(steady->size / 8, VMP_STEADY_MIN_PERIOD)) {
		steady->under_pressure = steady->period_low;
		steady->size = steady->period_low;
		steady->period_low = 0;
		steady->period_faults = 0;
	}
	if (!steady->under_pressure)
		steady->size = set->count;
}

static inline void vmp_steady_on_victim(struct vmp_steady *steady, const struct vmp_set *set)
{
	steady->under_pressure = true;
	steady->size = min(steady->size, set->count);
	if (!steady->period_low || set->count < steady->period_low)
		steady->period_low = set->count;
}

#endif /* VMP_SET_SIZE_H */
