/* SPDX-License-Identifier: GPL-2.0 */
/* Compares a trace's faults on the device with the simulator's. */
#ifndef REPLAY_COMPARE_H
#define REPLAY_COMPARE_H

#include <stdbool.h>
#include <stddef.h>

#include "sim/sim.h"
#include "simview/request.h"
#include "util/progress.h"
#include "util/table.h"

/**
 * struct replay - one invocation of `vmpolicy replay`
 * @request: the options and the trace, set by the caller
 * @batched: keep the module's batching and watermarks; set by the caller
 * @config: the simulator's configuration, made to match the module's
 * @table: the results so far, which the caller frees
 * @progress: the progress bar
 * @runs_done: the number of runs on the device so far
 */
struct replay {
	struct sim_request request;
	bool batched;
	struct sim_config config;
	struct table table;
	struct progress progress;
	size_t runs_done;
};

/**
 * replay_compare_all() - compare each policy at each size, and print the results
 * @replay: the invocation, with its trace read
 *
 * The module's parameters are changed meanwhile, and put back.
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int replay_compare_all(struct replay *replay);

#endif /* REPLAY_COMPARE_H */
