/* SPDX-License-Identifier: GPL-2.0 */
/* The things that `vmpolicy sim` can show. Each returns an exit status. */
#ifndef SIMVIEW_VIEWS_H
#define SIMVIEW_VIEWS_H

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

int sim_show_faults(const struct sim_job *job);
int sim_show_steps(const struct sim_job *job);
int sim_show_working_set(const struct sim_job *job);
int sim_show_tau_curve(const struct sim_job *job);
int sim_show_timeline(const struct sim_job *job);

/* The job's configuration for one run. */
struct sim_config sim_job_config(const struct sim_job *job, const char *policy, size_t frames);
/* Reports what the simulator returned, if that is an error. */
int sim_status(int result);

#endif /* SIMVIEW_VIEWS_H */
