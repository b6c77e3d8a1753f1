/* SPDX-License-Identifier: GPL-2.0 */
/* Computes the exact working set of a trace, with a window that slides along it. */
#ifndef SIM_WINDOW_H
#define SIM_WINDOW_H

#include <stddef.h>
#include <stdint.h>

#include "trace/trace.h"

/**
 * struct sim_window - the latest @tau references of a trace
 * @trace: the trace
 * @uses: by page, its references inside the window
 * @tau: the length of the window, in references
 * @position: the number of references passed
 * @pages: the distinct pages inside the window
 */
struct sim_window {
	const struct trace *trace;
	uint32_t *uses;
	size_t tau;
	size_t position;
	size_t pages;
};

/**
 * sim_window_init() - place a window at the start of a trace
 * @window: the window
 * @trace: the trace
 * @tau: the length of the window, in references
 *
 * Return: 0 or -ENOMEM.
 */
int sim_window_init(struct sim_window *window, const struct trace *trace, size_t tau);

/**
 * sim_window_free() - free a window, which may be zeroed
 * @window: the window
 */
void sim_window_free(struct sim_window *window);

/**
 * sim_window_advance() - slide a window forward
 * @window: the window
 * @position: the number of references to have passed
 *
 * Return: the distinct pages inside the window.
 */
size_t sim_window_advance(struct sim_window *window, size_t position);

/**
 * sim_working_set() - measure the working set over time
 * @trace: the trace
 * @tau: the length of the window, in references
 * @interval: the references between two reports
 * @report: called after every @interval references, and after the last, with the number of
 *	distinct pages among the latest @tau
 * @context: passed to @report
 *
 * Return: 0, -ENOMEM, or -EINVAL if @tau or @interval is zero.
 */
int sim_working_set(const struct trace *trace, size_t tau, size_t interval,
		    void (*report)(size_t position, size_t pages, void *context), void *context);

/**
 * struct sim_tau_point - what a pager that holds exactly the working set would see
 * @tau: the window, set by the caller
 * @faults: the faults with that window
 * @mean_pages: the mean size of the working set
 */
struct sim_tau_point {
	size_t tau;
	uint64_t faults;
	double mean_pages;
};

/**
 * sim_tau_curve() - fill in the points for several windows in one pass
 * @trace: the trace
 * @points: the points, whose taus must rise from 1 or more
 * @count: the number of @points
 *
 * Return: 0, -ENOMEM, or -EINVAL if the taus do not rise.
 */
int sim_tau_curve(const struct trace *trace, struct sim_tau_point *points, size_t count);

#endif /* SIM_WINDOW_H */
