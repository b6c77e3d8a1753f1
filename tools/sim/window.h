/* SPDX-License-Identifier: GPL-2.0 */
/* The exact working set of a trace, as a window that slides along it. */
#ifndef SIM_WINDOW_H
#define SIM_WINDOW_H

#include <stddef.h>
#include <stdint.h>

#include "trace/trace.h"

struct sim_window {
	const struct trace *trace;
	uint32_t *uses;		/* of each page, inside the window */
	size_t tau;
	size_t position;
	size_t pages;
};

int sim_window_init(struct sim_window *window, const struct trace *trace, size_t tau);
void sim_window_free(struct sim_window *window);
/* Moves forward until @position references are done, and returns the pages in the window. */
size_t sim_window_advance(struct sim_window *window, size_t position);

/*
 * The exact working set: calls @report after every @interval references, and
 * after the last, with the number of distinct pages among the latest @tau.
 * Neither may be zero.
 */
int sim_working_set(const struct trace *trace, size_t tau, size_t interval,
		    void (*report)(size_t position, size_t pages, void *context), void *context);

/* What a pager that holds exactly the working set would see. */
struct sim_tau_point {
	size_t tau;		/* in */
	uint64_t faults;
	double mean_pages;
};

/* Fills in all points in one pass. Their taus must rise, from 1 or more. */
int sim_tau_curve(const struct trace *trace, struct sim_tau_point *points, size_t count);

#endif /* SIM_WINDOW_H */
