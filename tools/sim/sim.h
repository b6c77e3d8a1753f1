/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Simulates paging. The simulator is a host for the module's own policy code that takes its
 * references from a trace. It prints nothing.
 */
#ifndef SIM_SIM_H
#define SIM_SIM_H

#include <stdbool.h>
#include <stddef.h>

#include "sim/config.h"
#include "sim/window.h"
#include "trace/trace.h"

/**
 * struct sim_policy_info - a policy that the simulator knows
 * @name: what users call it
 * @summary: one line for help texts
 * @live: the module has it too
 */
struct sim_policy_info {
	const char *name;
	const char *summary;
	bool live;
};

/**
 * sim_policy_at() - describe a policy; those that the module has come first
 * @index: which policy, from 0
 * @info: receives the description
 *
 * Return: false if @index is past the last policy.
 */
bool sim_policy_at(size_t index, struct sim_policy_info *info);

/**
 * sim_policy_exists() - look a policy up
 * @name: its exact name
 *
 * Return: true if the simulator has it.
 */
bool sim_policy_exists(const char *name);

/**
 * sim_config_resolve() - fill in the defaults that sim_run() would use
 * @config: the configuration to complete
 */
void sim_config_resolve(struct sim_config *config);

/**
 * sim_run() - run a trace through a policy
 * @trace: the trace
 * @config: what to simulate
 * @result: receives the totals on success
 *
 * Return: 0, -ENOMEM, or -EINVAL for an empty trace, an unknown policy, no frames, a value
 * past SIM_MAX_TIME or SIM_MAX_BATCH, or pff_low above pff_high.
 */
int sim_run(const struct trace *trace, const struct sim_config *config, struct sim_result *result);

#endif /* SIM_SIM_H */
