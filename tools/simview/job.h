/* SPDX-License-Identifier: GPL-2.0 */
/* Describes one invocation of `vmpolicy sim`, for the views to carry out. */
#ifndef SIMVIEW_JOB_H
#define SIMVIEW_JOB_H

#include <stddef.h>
#include <stdint.h>

#include "sim/sim.h"
#include "simview/request.h"

/* This limit keeps a table within what a person or a spreadsheet can take. */
#define MAX_ROWS	1000000

/**
 * struct sim_job - the options of `vmpolicy sim`
 * @request: the options shared with `replay`, and the trace
 * @config: the configuration, without the policy, the frames, tau and the callbacks
 * @taus: the values of --tau
 * @interval: the references between rows, or 0 for the default
 * @plot: the picture file to draw, or NULL
 */
struct sim_job {
	struct sim_request request;
	struct sim_config config;
	struct number_list taus;
	uint64_t interval;
	const char *plot;
};

/**
 * sim_job_config() - make the configuration for one run
 * @job: the job
 * @policy: the policy's name
 * @frames: the number of frames
 *
 * Return: a configuration without callbacks.
 */
struct sim_config sim_job_config(const struct sim_job *job, const char *policy, size_t frames);

/**
 * sim_status() - turn a result of the simulator into an exit status
 * @result: 0 or a negative errno
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int sim_status(int result);

#endif /* SIMVIEW_JOB_H */
