// SPDX-License-Identifier: GPL-2.0
/* Computes statistics over the runs of a row, and finds rows. */
#include <math.h>
#include <string.h>

#include "bench/bench.h"

/* Fills @values in rising order from the runs that succeeded, and returns how many. */
static unsigned int sorted_values(const struct row *row, enum figure figure, double *values)
{
	unsigned int count = 0;

	for (unsigned int run = 0; row && run < row->run_count; run++) {
		double value = row->runs[run].figures[figure];
		unsigned int at = count;

		if (row->runs[run].outcome != OUTCOME_OK || isnan(value))
			continue;
		for (; at && values[at - 1] > value; at--)
			values[at] = values[at - 1];
		values[at] = value;
		count++;
	}
	return count;
}

double row_median(const struct row *row, enum figure figure)
{
	double values[MAX_RUNS];
	unsigned int count = sorted_values(row, figure, values);

	return count ? (values[(count - 1) / 2] + values[count / 2]) / 2 : NAN;
}

double row_spread(const struct row *row, enum figure figure)
{
	double values[MAX_RUNS];
	unsigned int count = sorted_values(row, figure, values);

	return count > 1 ? (values[count - 1] - values[0]) / row_median(row, figure) : NAN;
}

unsigned int row_count_outcome(const struct row *row, enum outcome outcome)
{
	unsigned int count = 0;

	for (unsigned int run = 0; run < row->run_count; run++)
		count += row->runs[run].outcome == outcome;
	return count;
}

enum figure bench_cost(const struct bench *bench)
{
	return bench->instructions ? FIGURE_BUSY_NS : FIGURE_TIME_NS;
}

const struct row *bench_row(const struct bench *bench, const char *workload, const char *side)
{
	for (const struct row *row = bench->rows; row < bench->rows + bench->row_count; row++)
		if (!strcmp(row->workload->name, workload) && !strcmp(row->side->name, side))
			return row;
	return NULL;
}

const struct row *bench_best_peer(const struct bench *bench, const struct workload *workload)
{
	enum figure figure = workload->purpose == FOR_STORE ? FIGURE_STORE_PER_PAGE :
							      bench_cost(bench);
	const struct row *best = NULL;
	double lowest = INFINITY;

	for (const struct row *row = bench->rows; row < bench->rows + bench->row_count; row++) {
		if (row->workload == workload && side_is_peer(row->side) &&
		    row_median(row, figure) < lowest) {
			lowest = row_median(row, figure);
			best = row;
		}
	}
	return best;
}

const char *outcome_name(enum outcome outcome)
{
	static const char *const names[OUTCOMES] = {
		[OUTCOME_OK] = "ok",
		[OUTCOME_OOM_KILLED] = "OOM-killed",
		[OUTCOME_TIMED_OUT] = "timed out",
		[OUTCOME_WRONG] = "WRONG RESULT",
		[OUTCOME_FAILED] = "failed",
		[OUTCOME_UNAVAILABLE] = "unavailable",
	};

	return names[outcome];
}
