/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Estimates the size of a set, for a policy that divides its frames into shares.
 *
 * set->capacity is too high, since it includes frames that are buffered or never
 * granted. set->count dips with every batch of victims. So the estimate is the
 * lowest count at which a victim was chosen in this period or the previous one,
 * or set->count if there was no victim. A period is an eighth of the estimate,
 * counted in faults.
 */
#ifndef VMP_SET_SIZE_H
#define VMP_SET_SIZE_H

#include <linux/minmax.h>

#include "policy/policy.h"

/* A period has at least this many faults, so that it spans a cycle of the paging daemon. */
#define VMP_SET_SIZE_MIN_PERIOD	128UL

/**
 * struct vmp_set_size - the estimate and its state, which start zeroed
 * @pages: the estimate
 * @period_low: the lowest count at a victim in this period, or 0 if there was none
 * @period_faults: the inserts in this period
 * @under_pressure: a victim was chosen in this period or the previous one
 */
struct vmp_set_size {
	unsigned long pages;
	unsigned long period_low;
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
