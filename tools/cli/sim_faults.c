// SPDX-License-Identifier: GPL-2.0
/* vmpolicy sim's main view: the faults of each policy at each size, beside OPT's. */
#include <stdlib.h>
#include <string.h>

#include "cli/plot.h"
#include "cli/progress.h"
#include "cli/sim_views.h"

/* The policies asked for, and OPT after them unless it is among them. */
struct grid {
	const struct sim_job *job;
	const char *policies[MAX_POLICIES + 1];
	size_t policy_count, size_count, opt;
	struct sim_result *results;	/* a policy after another */
	size_t runs_done;
	struct progress progress;
};

static const struct sim_result *result_of(const struct grid *grid, size_t policy, size_t size)
{
	return &grid->results[policy * grid->size_count + size];
}

static void show_progress(size_t done, void *context)
{
	struct grid *grid = context;

	progress_update(&grid->progress,
			grid->runs_done + (double)done / grid->job->request.trace.count);
}

static int run_all(struct grid *grid)
{
	const struct sim_request *request = &grid->job->request;
	size_t runs = grid->policy_count * grid->size_count;
	int result = 0;

	progress_start(&grid->progress, runs);
	for (; grid->runs_done < runs && !result; grid->runs_done++) {
		size_t policy = grid->runs_done / grid->size_count;
		size_t frames = request->frames.values[grid->runs_done % grid->size_count];
		struct sim_config config = sim_job_config(grid->job, grid->policies[policy],
							  frames);

		/* The bound is OPT with every frame, whatever PFF makes of them. */
		config.pff &= policy != grid->opt;
		config.progress = show_progress;
		config.context = grid;
		show_progress(0, grid);
		result = sim_run(&request->trace, &config, &grid->results[grid->runs_done]);
	}
	progress_end(&grid->progress);
	return sim_status(result);
}

static int print_grid(const struct grid *grid)
{
	static const char *const columns[] = {
		"policy", "frames", "references", "faults", "writebacks", "ratio_to_opt",
		"mean_resident",
	};
	const struct sim_request *request = &grid->job->request;
	struct sheet sheet = SHEET(columns);

	for (size_t policy = 0; policy < request->policy_count; policy++) {
		for (size_t size = 0; size < grid->size_count; size++) {
			const struct sim_result *result = result_of(grid, policy, size);
			double optimum = result_of(grid, grid->opt, size)->faults;

			sheet_text(&sheet, "%s", grid->policies[policy]);
			sheet_unsigned(&sheet, request->frames.values[size]);
			sheet_unsigned(&sheet, result->references);
			sheet_unsigned(&sheet, result->faults);
			sheet_unsigned(&sheet, result->writebacks);
			sheet_double(&sheet, result->faults / optimum, 3);
			sheet_double(&sheet, result->mean_resident, 1);
		}
	}
	return request_print(request, &sheet, "results");
}

static int plot_grid(const struct grid *grid)
{
	double *frames = calloc((grid->policy_count + 1) * grid->size_count, sizeof(*frames));
	struct plot_series series[MAX_POLICIES + 1];
	struct plot plot = {
		.title = "Page faults by number of frames",
		.x.label = "frames",
		.y.label = "faults",
		.series = series,
		.series_count = grid->policy_count,
	};
	int result;

	if (!frames)
		return cli_error("out of memory for the plot");
	for (size_t policy = 0; policy < grid->policy_count; policy++) {
		double *faults = frames + (policy + 1) * grid->size_count;

		for (size_t size = 0; size < grid->size_count; size++) {
			frames[size] = grid->job->request.frames.values[size];
			faults[size] = result_of(grid, policy, size)->faults;
		}
		series[policy] = (struct plot_series){
			grid->policies[policy], frames, faults, grid->size_count,
			policy == grid->opt && grid->size_count > 1 ? PLOT_DASHED : PLOT_POINTS,
		};
	}
	result = plot_save(&plot, grid->job->plot);
	free(frames);
	return result ? EXIT_FAILURE : EXIT_SUCCESS;
}

int sim_show_faults(const struct sim_job *job)
{
	const struct sim_request *request = &job->request;
	struct grid grid = {
		.job = job,
		.policy_count = request->policy_count,
		.size_count = request->frames.count,
	};
	int status;

	memcpy(grid.policies, request->policies, sizeof(request->policies));
	while (grid.opt < grid.policy_count && strcmp(grid.policies[grid.opt], "opt"))
		grid.opt++;
	if (grid.opt == grid.policy_count)
		grid.policies[grid.policy_count++] = "opt";
	grid.results = calloc(grid.policy_count * grid.size_count, sizeof(*grid.results));
	if (!grid.results)
		return cli_error("out of memory for the results");
	status = run_all(&grid) ?: print_grid(&grid);
	if (!status && job->plot)
		status = plot_grid(&grid);
	free(grid.results);
	return status;
}
