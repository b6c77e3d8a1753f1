// SPDX-License-Identifier: GPL-2.0
/*
 * Decides what runs when, and in how much RAM.
 *
 * Every side has one knob, its limit: pool_size or memory.max. The budget is the
 * peak RAM of zram with half of the data resident, and one search finds, for
 * each of the other sides, the limit at which its own peak is the same.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench/program.h"
#include "run/program.h"
#include "util/override.h"
#include "util/units.h"

#define TOLERANCE	0.015
#define MAX_TRIES	4
/* A peer that takes this many times as long as the best is not worth repeating. */
#define SLOW_PEER_FACTOR	1.5
#define MIN_LIMIT	(64 * vmpolicy_page_size())

static const struct side plain = { .name = "plain", .kind = SIDE_PLAIN };
static const struct side reference = { .name = "zram-mglru", .kind = SIDE_ZRAM, .mglru = true };

/* A schedule holds one workload's rows while they are measured. */
struct schedule {
	struct bench *bench;
	const struct workload *workload;
	struct row *rows, *end;
	uint64_t data;
	uint64_t budget;
	double *corrections;	/* by side: the last limit found, over its first guess */
};

static bool is_beside_anonymous_memory(const struct workload *workload)
{
	return workload->purpose == FOR_FITTING || workload->purpose == FOR_FORKING;
}

static bool takes_part(const struct workload *workload, const struct side *side)
{
	if (side->kind == SIDE_VMPOLICY)
		return true;
	if (workload->purpose == FOR_STORE)
		return side->kind == SIDE_ZRAM;
	return !is_beside_anonymous_memory(workload) && workload->purpose != FOR_SCALING;
}

static uint64_t whole_pages(double bytes)
{
	return (uint64_t)fmax(bytes, MIN_LIMIT) / vmpolicy_page_size() * vmpolicy_page_size();
}

static void print_run(const struct row *row, const struct measurement *run)
{
	const double *figures = run->figures;

	fprintf(stderr, "  %-16s %s", row->side->name, outcome_name(run->outcome));
	if (run->outcome == OUTCOME_OK)
		fprintf(stderr, ": %.3f s, %.0f restored, %.0f compressed, peak %s",
			figures[FIGURE_TIME_NS] / 1e9, figures[FIGURE_RESTORED],
			figures[FIGURE_COMPRESSED], format_size(figures[FIGURE_PEAK_BYTES]).text);
	fprintf(stderr, ", limit %s\n", row->limit ? format_size(row->limit).text : "none");
}

static int measure_run(const struct schedule *schedule, const struct row *row,
		       struct measurement *run)
{
	const struct row *first = schedule->rows;

	if (run_once(schedule->bench, row, schedule->data, run))
		return EXIT_FAILURE;
	/* A program's right output is what it gives without paging. */
	if (run->outcome == OUTCOME_OK && first->side == &plain && first->run_count &&
	    run->digest != first->runs[0].digest)
		run->outcome = OUTCOME_WRONG;
	if (schedule->bench->verbose)
		print_run(row, run);
	return EXIT_SUCCESS;
}

static int add_run(const struct schedule *schedule, struct row *row)
{
	int status = measure_run(schedule, row, &row->runs[row->run_count]);

	row->run_count++;
	return status;
}

/*
 * Guesses how much the peak RAM grows for each byte of limit. Unless the side keeps copies,
 * a page that becomes resident frees its stored copy, of about half its size.
 */
static double first_slope(const struct side *side)
{
	return side->kind == SIDE_ZSWAP || side->keep_copies ? 0.95 : 0.5;
}

/* zswap's limit covers its store too. A side like zram needs about the limit that zram had. */
static double first_guess(const struct schedule *schedule, const struct side *side)
{
	if (side->kind == SIDE_ZSWAP)
		return 0.86 * schedule->budget;
	if (side->keep_copies)
		return 0.37 * schedule->budget;
	return schedule->bench->budget ? 0.6 * schedule->budget : 0.5 * schedule->data;
}

/*
 * Finds by the secant method the limit at which the side's peak RAM meets the budget. The
 * try that comes closest becomes the row's first run.
 */
static int search_limit(const struct schedule *schedule, struct row *row)
{
	double *correction = &schedule->corrections[row->side - schedule->bench->sides];
	double guess = first_guess(schedule, row->side);
	double slope = first_slope(row->side), budget = schedule->budget;
	double closest = INFINITY, last_limit = 0, last_peak = 0;
	struct row trial = *row;

	trial.limit = whole_pages(guess * (*correction ?: 1));
	for (int tries = 0; tries < MAX_TRIES && closest > TOLERANCE * budget; tries++) {
		struct measurement *run = &trial.runs[0];
		double peak;

		if (measure_run(schedule, &trial, run))
			return EXIT_FAILURE;
		trial.run_count = 1;
		peak = run->figures[FIGURE_PEAK_BYTES];
		if (run->outcome == OUTCOME_OOM_KILLED && tries + 1 < MAX_TRIES) {
			/* A kill says nothing of the peak, but must show in the results. */
			row->search_kills++;
			trial.search_kills++;
			continue;
		}
		if (run->outcome != OUTCOME_OK) {
			if (!row->run_count || run->outcome != OUTCOME_OOM_KILLED)
				*row = trial;
			else
				row->search_kills++;
			break;
		}
		if (fabs(peak - budget) < closest) {
			closest = fabs(peak - budget);
			*row = trial;
			*correction = row->limit / guess;
		}
		if (last_limit && trial.limit != last_limit)
			slope = (peak - last_peak) / (trial.limit - last_limit);
		/* Noise in two close peaks can give any slope. */
		slope = fmin(1.5, fmax(0.3, slope));
		last_limit = trial.limit;
		last_peak = peak;
		trial.limit = whole_pages(fmin(budget, last_limit + (budget - peak) / slope));
	}
	return EXIT_SUCCESS;
}

/*
 * Sets the budget from a run of zram with half of the data resident. If zram has a row, the
 * run counts towards it.
 */
static int find_budget(struct schedule *schedule)
{
	struct side side = reference;
	struct row spare = { .workload = schedule->workload, .side = &side }, *row = &spare;

	if (testbed_missing_feature(&side))
		side.mglru = false;
	if (testbed_missing_feature(&side))
		return cli_error("this kernel has no zram to set the RAM budget; pass --budget");
	for (struct row *each = schedule->rows; each < schedule->end; each++)
		if (each->side->kind == SIDE_ZRAM && each->side->mglru == side.mglru)
			row = each;
	row->limit = whole_pages(schedule->data / 2.0);
	while (row->run_count < MAX_TRIES && !row_count_outcome(row, OUTCOME_OK))
		if (add_run(schedule, row))
			return EXIT_FAILURE;
	if (row_count_outcome(row, OUTCOME_OK))
		schedule->budget = row_median(row, FIGURE_PEAK_BYTES);
	else
		cli_warning("zram cannot finish %s, so its sides get equal limits, not equal RAM",
			    schedule->workload->name);
	return EXIT_SUCCESS;
}

/* Returns the limit that all sides share, or 0 if each side's has to be searched for. */
static uint64_t common_limit(const struct schedule *schedule)
{
	const struct workload *workload = schedule->workload;

	if (is_beside_anonymous_memory(workload) || workload->purpose == FOR_STORE)
		return whole_pages(2.0 * schedule->data);
	if (schedule->bench->limit)
		return whole_pages(schedule->bench->limit * (workload->scale ?: 1));
	return workload->purpose == FOR_SCALING ? whole_pages(schedule->data / 2.0) : 0;
}

static bool needs_no_more_runs(const struct bench *bench, const struct row *row)
{
	double best = row_median(bench_best_peer(bench, row->workload), bench_cost(bench));

	if (side_is_peer(row->side) && row_median(row, bench_cost(bench)) > SLOW_PEER_FACTOR * best)
		return true;
	return row_count_outcome(row, OUTCOME_UNAVAILABLE) ||
	       row_count_outcome(row, OUTCOME_TIMED_OUT);
}

/*
 * Takes a program's peak RAM without a limit as the size of its data. A warm-up run comes
 * first, because the first start also reads the program's files.
 */
static int size_program(struct schedule *schedule)
{
	struct row *row = schedule->rows;
	struct measurement warm_up;

	if (program_prepare(schedule->bench) || measure_run(schedule, row, &warm_up) ||
	    add_run(schedule, row))
		return EXIT_FAILURE;
	if (!row_count_outcome(row, OUTCOME_OK))
		return cli_error("%s fails even without a limit", schedule->workload->program);
	schedule->data = row_median(row, FIGURE_PEAK_BYTES);
	return EXIT_SUCCESS;
}

static int first_round(struct schedule *schedule)
{
	uint64_t limit;

	if (schedule->workload->purpose == FOR_PROGRAMS && size_program(schedule))
		return EXIT_FAILURE;
	limit = common_limit(schedule);
	if (!limit && !schedule->budget && find_budget(schedule))
		return EXIT_FAILURE;
	if (!limit && !schedule->budget)
		limit = whole_pages(schedule->data / 2.0);
	for (struct row *row = schedule->rows; row < schedule->end; row++) {
		if (row->run_count)
			continue;
		if (row->side != &plain)
			row->limit = limit;
		if (limit || row->side == &plain ? add_run(schedule, row) :
						   search_limit(schedule, row))
			return EXIT_FAILURE;
	}
	return EXIT_SUCCESS;
}

static void add_row(struct schedule *schedule, const struct side *side, bool runnable)
{
	struct row *row = schedule->end++;

	schedule->bench->row_count++;
	*row = (struct row){ .workload = schedule->workload, .side = side };
	if (!runnable || testbed_missing_feature(side))
		row->runs[row->run_count++].outcome = OUTCOME_UNAVAILABLE;
}

static int measure_workload(struct schedule *schedule)
{
	const struct workload *workload = schedule->workload;
	const struct bench *bench = schedule->bench;
	unsigned int runs = workload->purpose == FOR_STORE ? 1 : bench->runs;
	char path[PATH_MAX];
	bool runnable = !workload->program || !find_program(workload->program, path);

	if (workload->purpose == FOR_PROGRAMS || is_beside_anonymous_memory(workload))
		add_row(schedule, &plain, runnable);
	for (size_t i = 0; i < bench->side_count; i++)
		if (takes_part(workload, &bench->sides[i]))
			add_row(schedule, &bench->sides[i], runnable);
	if (!runnable || schedule->rows == schedule->end)
		return EXIT_SUCCESS;
	if (first_round(schedule))
		return EXIT_FAILURE;
	for (unsigned int round = 1; round < runs; round++)
		for (struct row *row = schedule->rows; row < schedule->end; row++)
			if (row->run_count <= round && !needs_no_more_runs(bench, row) &&
			    add_run(schedule, row))
				return EXIT_FAILURE;
	return EXIT_SUCCESS;
}

int bench_measure(struct bench *bench)
{
	double corrections[MAX_SIDES] = {};
	int status;

	bench->rows = calloc(bench->workload_count * (bench->side_count + 1), sizeof(*bench->rows));
	if (!bench->rows)
		return cli_error("out of memory for the results");
	status = testbed_init();
	for (size_t i = 0; i < bench->workload_count && !status; i++) {
		const struct workload *workload = bench->workloads[i];
		struct schedule schedule = {
			.bench = bench,
			.workload = workload,
			.rows = bench->rows + bench->row_count,
			.end = bench->rows + bench->row_count,
			.data = workload->size ?: bench->size * (workload->scale ?: 1),
			.budget = bench->budget,
			.corrections = corrections,
		};

		fprintf(stderr, "[%zu/%zu] %s\n", i + 1, bench->workload_count, workload->name);
		status = measure_workload(&schedule);
	}
	program_clean_up(bench);
	testbed_exit();
	return status;
}
