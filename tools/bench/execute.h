/* SPDX-License-Identifier: GPL-2.0 */
/* Carries out `vmpolicy bench`, from its parsed options to its exit status. */
#ifndef BENCH_EXECUTE_H
#define BENCH_EXECUTE_H

#include <stdbool.h>
#include <stddef.h>

#include "bench/bench.h"

#define MAX_SETTINGS	32

/**
 * struct bench_request - the options of `vmpolicy bench`
 * @bench: the benchmark to run
 * @settings: the NAME=VALUE of each --set, which is split in place
 * @setting_count: the number of @settings
 * @plot: the picture file to draw, or NULL
 * @json: print JSON in place of Markdown
 */
struct bench_request {
	struct bench bench;
	char *settings[MAX_SETTINGS];
	size_t setting_count;
	const char *plot;
	bool json;
};

/**
 * bench_execute() - measure, put the system's settings back, and print the results
 * @request: the options
 *
 * Return: an exit status, with the cause of a failure printed. A wrong result is a failure,
 * and so is a run that vmpolicy did not finish.
 */
int bench_execute(struct bench_request *request);

#endif /* BENCH_EXECUTE_H */
