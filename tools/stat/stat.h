/* SPDX-License-Identifier: GPL-2.0 */
/* Prints the module's counters for `vmpolicy stat`. */
#ifndef STAT_STAT_H
#define STAT_STAT_H

#include <stdint.h>

enum stat_view {
	VIEW_COUNTERS,
	VIEW_REGIONS,
	VIEW_SERVICES,
	VIEW_JSON,
	VIEW_PROMETHEUS,
	VIEW_RATES,
};

/**
 * stat_print_samples() - read the module and print a view of it, repeatedly
 * @view: what to print
 * @interval_ms: the time between samples
 * @count: the number of samples
 *
 * A failed write ends the loop, and is left for main() to report.
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int stat_print_samples(enum stat_view view, uint64_t interval_ms, uint64_t count);

#endif /* STAT_STAT_H */
