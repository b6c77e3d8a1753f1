/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef SIMVIEW_JOB_H
#define SIMVIEW_JOB_H

#include <stddef.h>
#include <stdint.h>

#include "sim/sim.h"
#include "simview/request.h"

/* Keeps a table within what a person or a spreadsheet can take. */
#define MAX_ROWS	1000000

struct sim_job {
	struct sim_request request;
	struct sim_config config;	/* all but the policy, the frames and the callbacks */
	struct number_list taus;
	uint64_t interval;		/* references between rows; 0 is the default */
	const char *plot;
};

/* The job's configuration for one run. */
struct sim_config sim_job_config(const struct sim_job *job, const char *policy, size_t frames);
/* Reports what the simulator returned, if that is an error. */
int sim_status(int result);

#endif /* SIMVIEW_JOB_H */
