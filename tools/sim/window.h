/* SPDX-License-Identifier: GPL-2.0 */
/* The exact working set of a trace, as a window that slides along it. */
#ifndef SIM_WINDOW_H
#define SIM_WINDOW_H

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

#endif /* SIM_WINDOW_H */
