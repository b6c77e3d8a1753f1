// SPDX-License-Identifier: GPL-2.0
/* Shows the main view of vmpolicy sim: the faults of each policy at each size, beside OPT's. */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "simview/views.h"
#include "util/plot.h"
#include "util/progress.h"

/*
 * The first two estimate what a run allocates. The third bounds the memory of the runs in
 * extra threads.
 */
#define RUN_BYTES_PER_REFERENCE	4UL
#define RUN_BYTES_PER_PAGE	96UL
#define EXTRA_RUNS_BYTES	(1UL << 30)

/* A grid has a run for each policy and size. OPT is added last if it was not asked for. */
struct grid {
	const struct sim_job *job;
	const char *policies[MAX_POLICIES + 1];
	size_t policy_count, size_count, opt;
	struct sim_result *results;	/* one policy after another */
	atomic_size_t next_run;
	atomic_int error;

	pthread_mutex_t lock;		/* protects the fields below */
	size_t references_done;
	struct progress progress;
};

static const struct sim_result *result_of(const struct grid *grid, size_t policy, size_t size)
{
	return &grid->results[policy * grid->size_count + size];
}

struct run_progress {
	struct grid *grid;
	size_t references_done;
};

static void show_progress(size_t done, void *context)
{
	struct run_progress *run = context;
	struct grid *grid = run->grid;

	pthread_mutex_lock(&grid->lock);
	grid->references_done += done - run->references_done;
	progress_update(&grid->progress, grid->references_done);
	pthread_mutex_unlock(&grid->lock);
	run->references_done = done;
}

static int simulate_one(struct grid *grid, size_t run)
{
	const struct sim_request *request = &grid->job->request;
	size_t policy = run / grid->size_count;
	struct sim_config config = sim_job_config(grid->job, grid->policies[policy],
						  request->frames.values[run % grid->size_count]);
	struct run_progress progress = { .grid = grid };
	int result;

	/* OPT is the lower bound, so it gets every frame even when the others run under PFF. */
	if (policy == grid->opt) {
		config.pff = false;
		config.slowdown_ppm = 0;
	}
	config.progress = show_progress;
	config.context = &progress;
	result = sim_run(&request->trace, &config, &grid->results[run]);
	show_progress(request->trace.count, &progress);
	return result;
}

static void *worker_main(void *context)
{
	struct grid *grid = context;
	size_t run;

	while (!grid->error && (run = grid->next_run++) < grid->policy_count * grid->size_count) {
		int result = simulate_one(grid, run);

		if (result)
			grid->error = result;
	}
	return NULL;
}

/* Returns how many threads to start besides the caller's, as CPUs and memory allow. */
static size_t extra_threads(const struct trace *trace, size_t runs)
{
	size_t run_bytes = trace->count * RUN_BYTES_PER_REFERENCE +
			   trace->pages * RUN_BYTES_PER_PAGE;
	cpu_set_t cpus;

	if (sched_getaffinity(0, sizeof(cpus), &cpus))
		return 0;
	return MIN(MIN((size_t)CPU_COUNT(&cpus), runs) - 1, EXTRA_RUNS_BYTES / run_bytes);
}

static int simulate_all(struct grid *grid)
{
	const struct trace *trace = &grid->job->request.trace;
	size_t runs = grid->policy_count * grid->size_count;
	size_t wanted = extra_threads(trace, runs), started = 0;
	pthread_t threads[CPU_SETSIZE];

	progress_start(&grid->progress, (double)runs * trace->count);
	while (started < wanted && !pthread_create(&threads[started], NULL, worker_main, grid))
		started++;
	worker_main(grid);
	while (started)
		pthread_join(threads[--started], NULL);
	progress_end(&grid->progress);
	return sim_status(grid->error);
}

static int print_grid(const struct grid *grid)
{
	static const char *const columns[] = {
		"policy", "frames", "references", "faults", "writebacks", "ratio_to_opt",
		"mean_resident",
	};
	const struct sim_request *request = &grid->job->request;
	struct table table = TABLE(columns);

	for (size_t policy = 0; policy < request->policy_count; policy++) {
		for (size_t size = 0; size < grid->size_count; size++) {
			const struct sim_result *result = result_of(grid, policy, size);
			double optimum = result_of(grid, grid->opt, size)->faults;

			table_text(&table, "%s", grid->policies[policy]);
			table_unsigned(&table, request->frames.values[size]);
			table_unsigned(&table, result->references);
			table_unsigned(&table, result->faults);
			table_unsigned(&table, result->writebacks);
			table_double(&table, result->faults / optimum, 3);
			table_double(&table, result->mean_resident, 1);
		}
	}
	return request_print(request, &table, "results");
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
		.lock = PTHREAD_MUTEX_INITIALIZER,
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
	status = simulate_all(&grid) ?: print_grid(&grid);
	if (!status && job->plot)
		status = plot_grid(&grid);
	free(grid.results);
	return status;
}
