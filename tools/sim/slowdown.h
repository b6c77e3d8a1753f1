/* SPDX-License-Identifier: GPL-2.0 */
/* Runs the module's controller of slowdown over a pager. */
#ifndef SIM_SLOWDOWN_H
#define SIM_SLOWDOWN_H

#include "policy/slowdown.h"
#include "sim/pager.h"

/**
 * struct sim_slowdown - the controller, and what the module's samples would tell it
 * @controller: the controller
 * @trace: the trace
 * @last_use: by page, the position of the tick that followed its last use; 0 before its first
 * @position: the position of the last tick
 * @faults: the pager's count of faults at that tick
 * @evictions: how many pages had lost their frames by then
 */
struct sim_slowdown {
	struct vmp_slowdown controller;
	const struct trace *trace;
	uint32_t *last_use;
	size_t position;
	uint64_t faults, evictions;
};

/**
 * sim_slowdown_init() - set a controller up, whose @last_use the caller frees
 * @slowdown: the controller
 * @trace: the trace that will be played
 * @budget_ppm: its budget
 *
 * Return: 0 or -ENOMEM.
 */
int sim_slowdown_init(struct sim_slowdown *slowdown, const struct trace *trace,
		      uint32_t budget_ppm);

/**
 * sim_slowdown_tick() - account for the references since the last tick, and evict the cold pages
 * @slowdown: the controller
 * @pager: the pager, whose policy chooses as many victims as there are cold pages
 * @position: the references so far
 */
void sim_slowdown_tick(struct sim_slowdown *slowdown, struct pager *pager, size_t position);

#endif /* SIM_SLOWDOWN_H */
