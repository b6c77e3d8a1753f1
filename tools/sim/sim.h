/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The simulator: a host for the module's own policy code that takes its
 * references from a trace. Time is counted in references.
 *
 * Functions that return int give 0, -ENOMEM, or -EINVAL for what their
 * comments rule out.
 */
#ifndef SIM_SIM_H
#define SIM_SIM_H

#include <stdbool.h>
#include <stddef.h>

#include "sim/config.h"
#include "sim/window.h"
#include "trace/trace.h"

struct sim_policy_info {
	const char *name;
	const char *summary;
	bool live;		/* the module has it too */
};

/* Describes the policies from @index 0 on, live ones first. False past the last. */
bool sim_policy_at(size_t index, struct sim_policy_info *info);
bool sim_policy_exists(const char *name);

/* Fills in the defaults that sim_run() would use, for a caller that prints them. */
void sim_config_resolve(struct sim_config *config);

/* Needs a known policy, a frame or more, values within the limits above, and low <= high. */
int sim_run(const struct trace *trace, const struct sim_config *config, struct sim_result *result);

#endif /* SIM_SIM_H */
