// SPDX-License-Identifier: GPL-2.0
/* The fault rate is an exponential moving average, in integer arithmetic. */
#include <linux/minmax.h>

#include "policy/fault_rate.h"

#define MS_PER_SECOND		1000
#define SPANS_PER_WINDOW	4

unsigned long vmp_fault_rate_update(struct vmp_fault_count *count, unsigned long rate,
				    unsigned long elapsed_ms, unsigned long tau_ms)
{
	unsigned long span = max(tau_ms / SPANS_PER_WINDOW, elapsed_ms);
	unsigned long total = rate * (span - elapsed_ms) + count->faults * MS_PER_SECOND;

	/*
	 * In a long window one period's faults round to nothing, so the remainder
	 * is carried over. The span may have shrunk since it was taken.
	 */
	total += count->remainder % span;
	*count = (struct vmp_fault_count){ .remainder = total % span };
	return total / span;
}

bool vmp_fault_rate_exceeds(const struct vmp_fault_count *count, unsigned long rate,
			    unsigned long threshold, unsigned long tick_ms)
{
	return rate > threshold || count->faults * MS_PER_SECOND > threshold * tick_ms;
}
