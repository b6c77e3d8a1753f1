/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Declares the views of `vmpolicy sim`. Each simulates, prints on standard output, and
 * draws the job's plot if it has one.
 */
#ifndef SIMVIEW_VIEWS_H
#define SIMVIEW_VIEWS_H

#include "simview/job.h"

/**
 * sim_show_faults() - show the faults of each policy at each size, beside OPT's
 * @job: the job, with its trace read
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int sim_show_faults(const struct sim_job *job);

/**
 * sim_show_steps() - show the frames after each reference; this view has no plot
 * @job: the job, with its trace read
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int sim_show_steps(const struct sim_job *job);

/**
 * sim_show_working_set() - show the working set's size over time, for each tau
 * @job: the job, with its trace read
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int sim_show_working_set(const struct sim_job *job);

/**
 * sim_show_tau_curve() - show the faults and the mean working set, for each tau
 * @job: the job, with its trace read
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int sim_show_tau_curve(const struct sim_job *job);

/**
 * sim_show_timeline() - show one run's fault rate, working set and quota over time
 * @job: the job, with its trace read
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int sim_show_timeline(const struct sim_job *job);

#endif /* SIMVIEW_VIEWS_H */
