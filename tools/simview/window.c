// SPDX-License-Identifier: GPL-2.0
/* Shows the working set for vmpolicy sim: over time, over tau, and under a running policy. */
#include <stdlib.h>

#include "simview/views.h"
#include "util/plot.h"
#include "util/progress.h"

#define DEFAULT_ROWS		50
#define DEFAULT_PLOT_POINTS	500
#define MAX_CURVES		8
/* The default window is the trace's length divided by this. */
#define WINDOWS_PER_TRACE	20

/* This holds a table, and the same figures as curves over one x axis. */
struct curves {
	struct table table;
	double *x, *y[MAX_CURVES];
	size_t count;

	size_t tau, curve;		/* the working set that is being measured */
	size_t interval, next_row;	/* for a timeline */
	struct sim_sample last_row;
	struct progress progress;
};

static int alloc_curves(struct curves *curves, size_t points)
{
	if (points > MAX_ROWS)
		return cli_usage_error("that is more than %d rows; raise --interval", MAX_ROWS);
	curves->x = calloc((MAX_CURVES + 1) * points, sizeof(*curves->x));
	if (!curves->x)
		return cli_error("out of memory for the results");
	for (size_t i = 0; i < MAX_CURVES; i++)
		curves->y[i] = curves->x + (i + 1) * points;
	return EXIT_SUCCESS;
}

/* Prints and draws the curves unless @status is a failure, and frees them. */
static int output_curves(const struct sim_job *job, struct curves *curves, int status,
			 const char *json_key, const struct plot *plot)
{
	if (!status)
		status = request_print(&job->request, &curves->table, json_key);
	if (!status && job->plot && plot_save(plot, job->plot))
		status = EXIT_FAILURE;
	table_free(&curves->table);
	free(curves->x);
	return status;
}

static struct plot_series series_of(const struct curves *curves, size_t curve, const char *name)
{
	return (struct plot_series){ name, curves->x, curves->y[curve], curves->count, PLOT_LINE };
}

static size_t interval_of(const struct sim_job *job)
{
	size_t rows = job->plot ? DEFAULT_PLOT_POINTS : DEFAULT_ROWS;

	return job->interval ?: (job->request.trace.count + rows - 1) / rows;
}

static void add_working_set(size_t position, size_t pages, void *context)
{
	struct curves *curves = context;

	table_unsigned(&curves->table, curves->tau);
	table_unsigned(&curves->table, position);
	table_unsigned(&curves->table, pages);
	curves->x[curves->count] = position;
	curves->y[curves->curve][curves->count++] = pages;
}

int sim_show_working_set(const struct sim_job *job)
{
	static const char *const columns[] = { "tau", "reference", "working_set" };
	const struct trace *trace = &job->request.trace;
	struct curves curves = { .table = TABLE(columns) };
	struct plot_series series[MAX_CURVES];
	struct plot plot = {
		.title = "Working set over time",
		.x.label = "references",
		.y.label = "pages",
		.series = series,
		.series_count = job->taus.count ?: 1,
	};
	size_t interval = interval_of(job);
	char names[MAX_CURVES][32];
	int status;

	if (job->taus.count > MAX_CURVES)
		return cli_usage_error("--working-set takes at most %d values of --tau",
				       MAX_CURVES);
	status = alloc_curves(&curves, trace->count / interval + 1);
	for (size_t i = 0; i < plot.series_count && !status; i++) {
		curves.tau = job->taus.values[i] ?: trace->count / WINDOWS_PER_TRACE + 1;
		curves.curve = i;
		curves.count = 0;
		status = sim_status(sim_working_set(trace, curves.tau, interval, add_working_set,
						    &curves));
		snprintf(names[i], sizeof(names[i]), "tau = %zu", curves.tau);
		series[i] = series_of(&curves, i, names[i]);
	}
	return output_curves(job, &curves, status, "working_set", &plot);
}

/* Uses the values of --tau, or else powers of two until one spans the trace. */
static size_t choose_taus(const struct sim_job *job, struct sim_tau_point *points)
{
	size_t count;

	for (count = 0; count < job->taus.count; count++)
		points[count].tau = job->taus.values[count];
	if (count)
		return count;
	for (size_t tau = 1; tau / 2 < job->request.trace.count; tau *= 2)
		points[count++].tau = tau;
	return count;
}

int sim_show_tau_curve(const struct sim_job *job)
{
	static const char *const columns[] = { "tau", "references", "faults", "mean_working_set" };
	struct sim_tau_point points[MAX_LIST_LENGTH];
	struct curves curves = { .table = TABLE(columns), .count = choose_taus(job, points) };
	struct plot_series series;
	struct plot plot = {
		.title = "Page faults by working-set window",
		.x = { .label = "tau (references)", .log = true },
		.y.label = "faults",
		.series = &series,
		.series_count = 1,
	};
	int status = alloc_curves(&curves, MAX_LIST_LENGTH);

	if (status)
		return status;
	status = sim_status(sim_tau_curve(&job->request.trace, points, curves.count));
	for (size_t i = 0; i < curves.count && !status; i++) {
		table_unsigned(&curves.table, points[i].tau);
		table_unsigned(&curves.table, job->request.trace.count);
		table_unsigned(&curves.table, points[i].faults);
		table_double(&curves.table, points[i].mean_pages, 2);
		curves.x[i] = points[i].tau;
		curves.y[0][i] = points[i].faults;
	}
	series = series_of(&curves, 0, "faults");
	series.style = PLOT_POINTS;
	return output_curves(job, &curves, status, "tau_curve", &plot);
}

static void add_sample(const struct sim_sample *sample, void *context)
{
	struct curves *curves = context;
	const struct sim_sample *last = &curves->last_row;
	const unsigned long sizes[] = { sample->wss, sample->resident, sample->quota };

	if (sample->position < curves->next_row)
		return;
	table_unsigned(&curves->table, sample->position);
	table_unsigned(&curves->table, sample->faults);
	table_unsigned(&curves->table, (sample->faults - last->faults) * 1000000 /
				       (sample->position - last->position));
	for (size_t i = 0; i < ARRAY_LENGTH(sizes); i++) {
		table_unsigned(&curves->table, sizes[i]);
		curves->y[i][curves->count] = sizes[i];
	}
	curves->x[curves->count++] = sample->position;
	curves->next_row = (sample->position / curves->interval + 1) * curves->interval;
	curves->last_row = *sample;
}

static void show_progress(size_t done, void *context)
{
	progress_update(&((struct curves *)context)->progress, done);
}

int sim_show_timeline(const struct sim_job *job)
{
	static const char *const columns[] = {
		"reference", "faults", "faults_per_million", "working_set", "resident", "quota",
	};
	const struct sim_request *request = &job->request;
	struct sim_config config = sim_job_config(job, request->policies[0],
						  request->frames.values[0]);
	struct curves curves = { .table = TABLE(columns), .interval = interval_of(job) };
	struct plot_series series[3];
	struct plot plot = {
		.title = config.policy,
		.x.label = "references",
		.y.label = "pages",
		.series = series,
		.series_count = ARRAY_LENGTH(series),
	};
	int error, status = alloc_curves(&curves, request->trace.count / curves.interval + 1);
	struct sim_result result;

	if (status)
		return status;
	config.sample = add_sample;
	config.progress = show_progress;
	config.context = &curves;
	curves.next_row = curves.interval;
	progress_start(&curves.progress, request->trace.count);
	error = sim_run(&request->trace, &config, &result);
	progress_end(&curves.progress);
	status = sim_status(error);
	if (!status && !curves.count)
		status = cli_error("the trace ends before a row; lower --tick or --interval");
	series[0] = series_of(&curves, 0, "working set");
	series[1] = series_of(&curves, 1, "resident");
	series[2] = series_of(&curves, 2, "quota");
	series[2].style = PLOT_DASHED;
	return output_curves(job, &curves, status, "timeline", &plot);
}
