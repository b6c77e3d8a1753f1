// SPDX-License-Identifier: GPL-2.0
/* Lists the project's performance targets, and checks each vmpolicy side against them. */
#include <math.h>
#include <string.h>

#include "bench/targets.h"

enum bound {
	AT_LEAST,
	AT_MOST,
};

struct targets {
	const struct bench *bench;
	const struct side *side;
	struct table table;
};

/*
 * Adds a row for a target. A value that was not measured gets no row, and one within @noise
 * of its target gets no verdict.
 */
static void check_noisy_target(struct targets *targets, const char *measure, double value,
			       enum bound bound, double target, double noise)
{
	bool met = bound == AT_LEAST ? value >= target : value <= target;

	if (!isfinite(value))
		return;
	table_text(&targets->table, "%s", measure);
	table_text(&targets->table, "%s", targets->side->name);
	table_double(&targets->table, value, 2);
	table_text(&targets->table, "%s %g", bound == AT_LEAST ? "at least" : "at most", target);
	if (fabs(value - target) < noise)
		table_text(&targets->table, "too noisy to tell");
	else
		table_text(&targets->table, "%s", met ? "met" : "missed");
}

static void check_target(struct targets *targets, const char *measure, double value,
			 enum bound bound, double target)
{
	check_noisy_target(targets, measure, value, bound, target, 0);
}

static double side_median(const struct targets *targets, const char *workload, enum figure figure)
{
	return row_median(bench_row(targets->bench, workload, targets->side->name), figure);
}

static double side_cost(const struct targets *targets, const char *workload)
{
	return side_median(targets, workload, bench_cost(targets->bench));
}

static double plain_cost(const struct targets *targets, const char *workload)
{
	return row_median(bench_row(targets->bench, workload, "plain"), bench_cost(targets->bench));
}

static double peer_cost(const struct targets *targets, const struct workload *workload)
{
	return row_median(bench_best_peer(targets->bench, workload), bench_cost(targets->bench));
}

static void check_patterns(struct targets *targets)
{
	double logs = 0, worst = INFINITY;
	int count = 0;

	for (const struct workload *each = bench_workloads; each->name; each++) {
		double gain = peer_cost(targets, each) / side_cost(targets, each->name);

		if (each->purpose != FOR_PATTERNS)
			continue;
		if (isnan(gain))
			return;
		logs += log(gain);
		worst = fmin(worst, gain);
		count++;
	}
	if (!targets->bench->instructions) {
		check_target(targets, "five patterns: times as fast, geometric mean",
			     exp(logs / count),
			     AT_LEAST, strcmp(targets->side->policy, "adaptive") ? 2 : 3);
		return;
	}
	check_target(targets, "five patterns: times fewer instructions, geometric mean",
		     exp(logs / count),
		     AT_LEAST, strcmp(targets->side->policy, "adaptive") ? 1.8 : 2.5);
	check_target(targets, "five patterns: times fewer instructions, the worst", worst,
		     AT_LEAST, 1);
}

static void check_programs(struct targets *targets)
{
	for (const struct workload *each = bench_workloads; each->name; each++) {
		double unpaged = plain_cost(targets, each->name);
		double peer_loss = peer_cost(targets, each) - unpaged;
		char measure[80];

		if (each->purpose != FOR_PROGRAMS || peer_loss <= 0)
			continue;
		snprintf(measure, sizeof(measure), "%s: loss to paging, over the best peer's",
			 each->name);
		check_target(targets, measure,
			     (side_cost(targets, each->name) - unpaged) / peer_loss, AT_MOST, 0.5);
	}
}

static double cost_spread(const struct targets *targets, const char *workload, const char *side)
{
	const struct row *row = bench_row(targets->bench, workload, side);

	return row ? row_spread(row, bench_cost(targets->bench)) : NAN;
}

/* This target is far finer than an emulator's timing, so the runs' spread counts as noise. */
static void check_fits(struct targets *targets)
{
	double noise = fmax(cost_spread(targets, "fits", targets->side->name),
			    cost_spread(targets, "fits", "plain"));

	check_noisy_target(targets, "fits: percent slower than anonymous memory",
			   100 * (side_cost(targets, "fits") / plain_cost(targets, "fits") - 1),
			   AT_MOST, 1, 100 * noise);
}

/* A fork is over within a tick of the idle time's clock, so its elapsed time is compared. */
static void check_forks(struct targets *targets)
{
	for (const struct workload *each = bench_workloads; each->name; each++) {
		const struct row *plain = bench_row(targets->bench, each->name, "plain");
		char measure[80];

		if (each->purpose != FOR_FORKING || !targets->bench->instructions)
			continue;
		snprintf(measure, sizeof(measure), "%s: instructions, over anonymous memory's",
			 each->name);
		check_target(targets, measure, side_median(targets, each->name, FIGURE_TIME_NS) /
			     row_median(plain, FIGURE_TIME_NS), AT_MOST, 10);
	}
}

static double cost_per_fault(const struct targets *targets, const char *workload)
{
	return side_cost(targets, workload) / side_median(targets, workload, FIGURE_RESTORED);
}

static void check_scaling(struct targets *targets)
{
	double base = cost_per_fault(targets, "one-thread");

	check_target(targets, "two-threads: fault rate, over one thread's",
		     base / cost_per_fault(targets, "two-threads"), AT_LEAST, 1.6);
	check_target(targets, "two-regions: fault rate, over one thread's",
		     base / cost_per_fault(targets, "two-regions"), AT_LEAST, 1.7);
	check_target(targets, "tenfold: cost of a fault, over the base's",
		     cost_per_fault(targets, "tenfold") / base, AT_MOST, 1.2);
	/* If some pass took time in proportion to the size, this ratio would be 10. */
	check_target(targets, "tenfold: the slowest fault, over the base's",
		     side_median(targets, "tenfold", FIGURE_WORST_NS) /
		     side_median(targets, "one-thread", FIGURE_WORST_NS),
		     AT_MOST, 2);
}

static void check_store(struct targets *targets)
{
	const struct bench *bench = targets->bench;
	const struct row *row = bench_row(bench, "store", targets->side->name);

	if (!row)
		return;
	check_target(targets, "store: size, over zram's mem_used_total",
		     row_median(row, FIGURE_STORE_PER_PAGE) /
		     row_median(bench_best_peer(bench, row->workload), FIGURE_STORE_PER_PAGE),
		     AT_MOST, 1.05);
	check_target(targets, "store: bytes of metadata for a touched page",
		     row_median(row, FIGURE_METADATA_BYTES) * vmpolicy_page_size() / bench->size,
		     AT_MOST, 32);
}

struct table targets_table(const struct bench *bench)
{
	static const char *const columns[] = { "measure", "side", "value", "target", "verdict" };
	struct targets targets = { .bench = bench, .table = TABLE(columns) };

	for (size_t side = 0; side < bench->side_count; side++) {
		targets.side = &bench->sides[side];
		if (targets.side->kind != SIDE_VMPOLICY)
			continue;
		check_patterns(&targets);
		check_programs(&targets);
		check_fits(&targets);
		check_forks(&targets);
		check_scaling(&targets);
		check_store(&targets);
	}
	return targets.table;
}
