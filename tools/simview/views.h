/* SPDX-License-Identifier: GPL-2.0 */
/* The things that `vmpolicy sim` can show. Each returns an exit status. */
#ifndef SIMVIEW_VIEWS_H
#define SIMVIEW_VIEWS_H

#include "simview/job.h"

int sim_show_faults(const struct sim_job *job);
int sim_show_steps(const struct sim_job *job);
int sim_show_working_set(const struct sim_job *job);
int sim_show_tau_curve(const struct sim_job *job);
int sim_show_timeline(const struct sim_job *job);

#endif /* SIMVIEW_VIEWS_H */
