// SPDX-License-Identifier: GPL-2.0
/* Applies the settings, measures, prints the results and decides the exit status. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bench/execute.h"
#include "bench/results.h"
#include "util/message.h"
#include "util/override.h"
#include "util/plot.h"
#include "util/units.h"

/* Each run sets these parameters for itself, so --set must not. */
static bool is_set_by_each_run(const char *parameter)
{
	return !strcmp(parameter, "pool_size") || !strcmp(parameter, "store_size") ||
	       !strcmp(parameter, "policy") || !strcmp(parameter, "keep_copies");
}

static int apply_settings_and_measure(struct bench_request *request)
{
	struct bench *bench = &request->bench;

	for (size_t i = 0; i < request->setting_count; i++) {
		char *value = request->settings[i];
		const char *name = strsep(&value, "=");
		struct short_text size;
		const char *spelled = parameter_value(name, value, &size);

		if (!spelled)
			return EXIT_USAGE;
		if (is_set_by_each_run(name))
			return cli_usage_error("%s follows from --side, --size and --limit", name);
		if (override(name, "%s", spelled))
			return EXIT_FAILURE;
	}
	/* The peers alone need no module. */
	if (vmpolicy_get_parameter("compressor", bench->compressor, sizeof(bench->compressor)))
		snprintf(bench->compressor, sizeof(bench->compressor), "lz4");
	return corpus_load(bench) ?: bench_measure(bench);
}

/* A peer that is killed or hangs is just a result. Wrong data on any side is an error. */
static int check_outcomes(const struct bench *bench)
{
	for (const struct row *row = bench->rows; row < bench->rows + bench->row_count; row++) {
		if (row_count_outcome(row, OUTCOME_WRONG))
			return cli_error("%s gave wrong results on %s", row->side->name,
					 row->workload->name);
		if (!side_is_peer(row->side) && !row_count_outcome(row, OUTCOME_UNAVAILABLE) &&
		    row_count_outcome(row, OUTCOME_OK) < row->run_count)
			return cli_error("%s did not finish %s", row->side->name,
					 row->workload->name);
	}
	return EXIT_SUCCESS;
}

int bench_execute(struct bench_request *request)
{
	struct bench *bench = &request->bench;
	int status;

	if (geteuid())
		return cli_error("this needs root; 'make bench' runs it in a VM");
	if (request->plot && plot_check(request->plot))
		return EXIT_FAILURE;
	for (size_t i = 0; i < bench->side_count; i++)
		if (bench->sides[i].kind == SIDE_VMPOLICY && override_check_module_unused())
			return EXIT_FAILURE;
	override_begin();
	status = override_end(apply_settings_and_measure(request)) ?:
		 results_print(bench, request->json);
	if (!status && request->plot)
		status = results_plot(bench, request->plot);
	if (!status)
		status = check_outcomes(bench);
	free(bench->rows);
	free(bench->corpus);
	return status;
}
