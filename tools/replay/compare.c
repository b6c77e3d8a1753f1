// SPDX-License-Identifier: GPL-2.0
/* Runs a trace on the device and in the simulator, and prints both counts. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "replay/compare.h"
#include "replay/live.h"
#include "simview/job.h"
#include "util/override.h"

static const char *const columns[] = {
	"policy", "frames", "references", "faults", "simulated", "ratio", "faults_zero",
	"faults_major", "faults_minor",
};

static int read_count(const char *parameter, uint32_t *count)
{
	char text[32];

	if (vmpolicy_get_parameter(parameter, text, sizeof(text)))
		return cli_library_error();
	*count = strtoul(text, NULL, 10);
	return EXIT_SUCCESS;
}

/* Sets the module's parameters for the comparison, and configures the simulator to match. */
static int configure_module(struct replay *replay)
{
	struct sim_config *config = &replay->config;
	uint32_t free_high = 0;
	char cleaning[32];

	if (override_check_module_unused() || override("allocation", "none") ||
	    override("prefetch", "0"))
		return EXIT_FAILURE;
	if (!replay->batched && (override("batch", "1") || override("free_high", "0")))
		return EXIT_FAILURE;
	if (vmpolicy_get_parameter("cleaning", cleaning, sizeof(cleaning)))
		return cli_library_error();
	config->clean_on_demand = !strcmp(cleaning, "demand");
	if (read_count("batch", &config->batch) || read_count("free_high", &free_high))
		return EXIT_FAILURE;
	return free_high ? read_count("free_low", &config->buffer) : EXIT_SUCCESS;
}

static int compare_one(struct replay *replay, const char *policy, uint64_t frames)
{
	const struct trace *trace = &replay->request.trace;
	struct table *table = &replay->table;
	size_t mark = override_mark();
	struct vmpolicy_stats live;
	struct sim_result simulated;
	uint64_t faults;

	replay->config.policy = policy;
	replay->config.frames = frames;
	if (override("pool_size", "%" PRIu64, frames * vmpolicy_page_size()) ||
	    replay_live(trace, policy, &live, &replay->progress, replay->runs_done++) ||
	    override_check_module_unused() || override_undo(mark) ||
	    sim_status(sim_run(trace, &replay->config, &simulated)))
		return EXIT_FAILURE;
	faults = live.faults_zero + live.faults_major;
	table_text(table, "%s", policy);
	table_unsigned(table, frames);
	table_unsigned(table, trace->count);
	table_unsigned(table, faults);
	table_unsigned(table, simulated.faults);
	table_double(table, (double)faults / simulated.faults, 3);
	table_unsigned(table, live.faults_zero);
	table_unsigned(table, live.faults_major);
	table_unsigned(table, live.faults_minor);
	return EXIT_SUCCESS;
}

int replay_compare_all(struct replay *replay)
{
	struct sim_request *request = &replay->request;
	struct number_list *frames = &request->frames;
	int status;

	replay->table = (struct table)TABLE(columns);
	if (!frames->count)
		frames->values[frames->count++] = (request->trace.pages + 1) / 2;
	override_begin();
	status = configure_module(replay);
	progress_start(&replay->progress, request->policy_count * frames->count);
	for (size_t policy = 0; policy < request->policy_count; policy++)
		for (size_t size = 0; size < frames->count && !status; size++)
			status = compare_one(replay, request->policies[policy],
					     frames->values[size]);
	progress_end(&replay->progress);
	return override_end(status) ?: request_print(request, &replay->table, "results");
}
