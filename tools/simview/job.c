// SPDX-License-Identifier: GPL-2.0
/* Holds what the views of vmpolicy sim share. */
#include <stdlib.h>
#include <string.h>

#include "simview/job.h"
#include "util/message.h"

#define PFF_MIN_TICKS		500

struct sim_config sim_job_config(const struct sim_job *job, const char *policy, size_t frames)
{
	size_t pff_tick = job->request.trace.count / PFF_MIN_TICKS + 1;
	struct sim_config config = job->config;

	config.policy = policy;
	config.frames = frames;
	config.tau = job->taus.count ? job->taus.values[0] : 0;
	/* PFF starts small and moves once a tick, so it needs enough ticks whatever the frames. */
	if (sim_sizes_itself(&config) && !config.tick && !config.tau && pff_tick < frames)
		config.tick = pff_tick;
	return config;
}

int sim_status(int result)
{
	return result ? cli_error("cannot simulate: %s", strerror(-result)) : EXIT_SUCCESS;
}
