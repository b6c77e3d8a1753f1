// SPDX-License-Identifier: GPL-2.0
/* The project's performance targets, and how each vmpolicy side stands against them. */
#include <math.h>
#include <string.h>

#include "bench/targets.h"

enum bound {
	AT_LEAST,
	AT_MOST,
};

struct judge {
	const struct bench *bench;
	const struct side *side;
	struct sheet sheet;
};

/* A figure that was not measured gets no row, and one within @noise of its target no verdict. */
static void rule_with_noise(struct judge *judge, const char *measure, double value,
			    enum bound bound, double target, double noise)
{
	bool met = bound == AT_LEAST ? value >= target : value <= target;

	if (!isfinite(value))
		return;
	sheet_text(&judge->sheet, "%s", measure);
	sheet_text(&judge->sheet, "%s", judge->side->name);
	sheet_double(&judge->sheet, value, 2);
	sheet_text(&judge->sheet, "%s %g", bound == AT_LEAST ? "at least" : "at most", target);
	if (fabs(value - target) < noise)
		sheet_text(&judge->sheet, "too noisy to tell");
	else
		sheet_text(&judge->sheet, "%s", met ? "met" : "missed");
}

static void rule(struct judge *judge, const char *measure, double value, enum bound bound,
		 double target)
{
	rule_with_noise(judge, measure, value, bound, target, 0);
}

static double own(const struct judge *judge, const char *workload, enum figure figure)
{
	return row_median(bench_row(judge->bench, workload, judge->side->name), figure);
}

static double cost(const struct judge *judge, const char *workload)
{
	return own(judge, workload, bench_cost(judge->bench));
}

static double plain_cost(const struct judge *judge, const char *workload)
{
	return row_median(bench_row(judge->bench, workload, "plain"), bench_cost(judge->bench));
}

static double peer_cost(const struct judge *judge, const struct workload *workload)
{
	return row_median(bench_best_peer(judge->bench, workload), bench_cost(judge->bench));
}

static void judge_patterns(struct judge *judge)
{
	double logs = 0, worst = INFINITY;
	int count = 0;

	for (const struct workload *each = bench_workloads; each->name; each++) {
		double gain = peer_cost(judge, each) / cost(judge, each->name);

		if (each->purpose != FOR_PATTERNS)
			continue;
		if (isnan(gain))
			return;
		logs += log(gain);
		worst = fmin(worst, gain);
		count++;
	}
	if (!judge->bench->instructions) {
		rule(judge, "five patterns: times as fast, geometric mean", exp(logs / count),
		     AT_LEAST, strcmp(judge->side->policy, "adaptive") ? 2 : 3);
		return;
	}
	rule(judge, "five patterns: times fewer instructions, geometric mean", exp(logs / count),
	     AT_LEAST, 1.6);
	rule(judge, "five patterns: times fewer instructions, the worst", worst, AT_LEAST, 1);
}

static void judge_programs(struct judge *judge)
{
	for (const struct workload *each = bench_workloads; each->name; each++) {
		double unpaged = plain_cost(judge, each->name);
		double peer_loss = peer_cost(judge, each) - unpaged;
		char measure[80];

		if (each->purpose != FOR_PROGRAMS || peer_loss <= 0)
			continue;
		snprintf(measure, sizeof(measure), "%s: loss to paging, over the best peer's",
			 each->name);
		rule(judge, measure, (cost(judge, each->name) - unpaged) / peer_loss, AT_MOST, 0.5);
	}
}

static double spread(const struct judge *judge, const char *workload, const char *side)
{
	const struct row *row = bench_row(judge->bench, workload, side);

	return row ? row_spread(row, bench_cost(judge->bench)) : NAN;
}

/* The target is far finer than an emulator's timing. */
static void judge_fits(struct judge *judge)
{
	double noise = fmax(spread(judge, "fits", judge->side->name),
			    spread(judge, "fits", "plain"));

	rule_with_noise(judge, "fits: percent slower than anonymous memory",
			100 * (cost(judge, "fits") / plain_cost(judge, "fits") - 1), AT_MOST, 2,
			100 * noise);
}

static double cost_per_fault(const struct judge *judge, const char *workload)
{
	return cost(judge, workload) / own(judge, workload, FIGURE_RESTORED);
}

static void judge_scaling(struct judge *judge)
{
	double base = cost_per_fault(judge, "one-thread");

	rule(judge, "two-threads: fault rate, over one thread's",
	     base / cost_per_fault(judge, "two-threads"), AT_LEAST, 1.7);
	rule(judge, "two-regions: fault rate, over one thread's",
	     base / cost_per_fault(judge, "two-regions"), AT_LEAST, 1.7);
	rule(judge, "tenfold: cost of a fault, over the base's",
	     cost_per_fault(judge, "tenfold") / base, AT_MOST, 1.2);
	/* A pass whose length follows the size would make this 10. */
	rule(judge, "tenfold: the slowest fault, over the base's",
	     own(judge, "tenfold", FIGURE_WORST_NS) / own(judge, "one-thread", FIGURE_WORST_NS),
	     AT_MOST, 3);
}

static void judge_store(struct judge *judge)
{
	const struct bench *bench = judge->bench;
	const struct row *row = bench_row(bench, "store", judge->side->name);

	if (!row)
		return;
	rule(judge, "store: size, over zram's mem_used_total",
	     row_median(row, FIGURE_STORE_PER_PAGE) /
	     row_median(bench_best_peer(bench, row->workload), FIGURE_STORE_PER_PAGE),
	     AT_MOST, 1.05);
	rule(judge, "store: bytes of metadata for a touched page",
	     row_median(row, FIGURE_METADATA_BYTES) * VMPOLICY_PAGE_SIZE / bench->size,
	     AT_MOST, 32);
}

struct sheet targets_sheet(const struct bench *bench)
{
	static const char *const columns[] = { "measure", "side", "value", "target", "verdict" };
	struct judge judge = { .bench = bench, .sheet = SHEET(columns) };

	for (size_t side = 0; side < bench->side_count; side++) {
		judge.side = &bench->sides[side];
		if (judge.side->kind != SIDE_VMPOLICY)
			continue;
		judge_patterns(&judge);
		judge_programs(&judge);
		judge_fits(&judge);
		judge_scaling(&judge);
		judge_store(&judge);
	}
	return judge.sheet;
}
