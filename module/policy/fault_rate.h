/* SPDX-License-Identifier: GPL-2.0 */
/* Computes a region's fault rate: the pages brought in per second of virtual time. */
#ifndef VMP_FAULT_RATE_H
#define VMP_FAULT_RATE_H

#include <linux/types.h>

/**
 * struct vmp_fault_count - the faults that the rate does not show yet
 * @faults: pages brought in during the period under way
 * @remainder: the remainder of the division that gave the last rate
 */
struct vmp_fault_count {
	unsigned long faults;
	unsigned long remainder;
};

/**
 * vmp_fault_rate_update() - end a period, and start the next
 * @count: the period's faults, which this resets
 * @rate: the rate before the period
 * @elapsed_ms: the period's length, which is not zero
 * @tau_ms: the working-set window
 *
 * Return: the rate, as a moving average over a quarter of the window.
 */
unsigned long vmp_fault_rate_update(struct vmp_fault_count *count, unsigned long rate,
				    unsigned long elapsed_ms, unsigned long tau_ms);

/**
 * vmp_fault_rate_exceeds() - test the rate without waiting for the period to end
 * @count: the faults of the period under way
 * @rate: the rate before that period
 * @threshold: a rate, in pages per second
 * @tick_ms: the expected length of the period
 *
 * Return: true if @rate is over @threshold, or if the period already has more
 * faults than @threshold allows in @tick_ms.
 */
bool vmp_fault_rate_exceeds(const struct vmp_fault_count *count, unsigned long rate,
			    unsigned long threshold, unsigned long tick_ms);

#endif /* VMP_FAULT_RATE_H */
