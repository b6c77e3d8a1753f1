// SPDX-License-Identifier: GPL-2.0
/* Prints and draws what was measured. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "bench/results.h"
#include "bench/targets.h"
#include "util/plot.h"
#include "util/units.h"

/* If two sides' RAM differs by more than this share, the verdict says so. */
#define UNEQUAL_SHARE	0.03

static void add_outcomes(struct table *table, const struct row *row)
{
	char text[160] = "";
	size_t used = 0;

	for (enum outcome outcome = OUTCOME_OK + 1; outcome < OUTCOMES; outcome++) {
		unsigned int count = row_count_outcome(row, outcome);

		if (outcome == OUTCOME_OOM_KILLED)
			count += row->search_kills;
		if (count)
			used += snprintf(text + used, sizeof(text) - used, "%s%s", used ? "; " : "",
					 outcome_name(outcome));
		if (count && outcome != OUTCOME_UNAVAILABLE)
			used += snprintf(text + used, sizeof(text) - used, " in %u of %u", count,
					 row->run_count + row->search_kills);
	}
	table_text(table, "%s", used ? text : outcome_name(OUTCOME_OK));
}

static struct table runs_table(const struct bench *bench)
{
	static const char *const timed[] = {
		"workload", "side", "runs", "time_ms", "spread_pct", "cpu_ms", "restored",
		"compressed", "median_us", "p99_us", "worst_us", "limit_mib", "ram_mib", "result",
	};
	static const char *const counted[] = {
		"workload", "side", "runs", "instructions_m", "spread_pct", "with_idle_m",
		"restored", "compressed", "median_k", "p99_k", "worst_k", "limit_mib", "ram_mib",
		"result",
	};
	enum figure other = bench->instructions ? FIGURE_TIME_NS : FIGURE_BUSY_NS;
	struct table table = TABLE(timed);

	if (bench->instructions)
		table.columns = counted;
	for (const struct row *row = bench->rows; row < bench->rows + bench->row_count; row++) {
		table_text(&table, "%s", row->workload->name);
		table_text(&table, "%s", row->side->name);
		table_unsigned(&table, row_count_outcome(row, OUTCOME_OK));
		table_double(&table, row_median(row, bench_cost(bench)) / 1e6, 1);
		table_double(&table, 100 * row_spread(row, bench_cost(bench)), 0);
		table_double(&table, row_median(row, other) / 1e6, 0);
		table_double(&table, row_median(row, FIGURE_RESTORED), 0);
		table_double(&table, row_median(row, FIGURE_COMPRESSED), 0);
		for (enum figure each = FIGURE_MEDIAN_NS; each <= FIGURE_WORST_NS; each++)
			table_double(&table, row_median(row, each) / 1e3, 1);
		table_double(&table, row_median(row, FIGURE_LIMIT_BYTES) / MIB, 2);
		table_double(&table, row_median(row, FIGURE_PEAK_BYTES) / MIB, 2);
		add_outcomes(&table, row);
	}
	return table;
}

static bool is_compared(const struct workload *workload)
{
	return workload->purpose == FOR_PATTERNS || workload->purpose == FOR_COMPARISON ||
	       workload->purpose == FOR_PROGRAMS;
}

static const char *verdict(double gain, double ram_ratio)
{
	if (isnan(gain))
		return "did not finish";
	if (ram_ratio > 1 + UNEQUAL_SHARE)
		return gain > 1 ? "wins, but in more RAM" : "loses, in more RAM";
	if (ram_ratio < 1 - UNEQUAL_SHARE)
		return gain > 1 ? "wins, in less RAM" : "loses, but in less RAM";
	return gain > 1 ? "wins" : "loses";
}

static struct table comparison_table(const struct bench *bench)
{
	static const char *const columns[] = {
		"workload", "side", "best_peer", "gain", "ram_mib", "peer_ram_mib", "verdict",
	};
	struct table table = TABLE(columns);

	for (const struct row *row = bench->rows; row < bench->rows + bench->row_count; row++) {
		const struct row *peer = bench_best_peer(bench, row->workload);
		double gain = row_median(peer, bench_cost(bench)) /
			      row_median(row, bench_cost(bench));
		double ram = row_median(row, FIGURE_PEAK_BYTES);
		double peer_ram = row_median(peer, FIGURE_PEAK_BYTES);

		if (!peer || row->side->kind != SIDE_VMPOLICY || !is_compared(row->workload))
			continue;
		table_text(&table, "%s", row->workload->name);
		table_text(&table, "%s", row->side->name);
		table_text(&table, "%s", peer->side->name);
		table_double(&table, gain, 2);
		table_double(&table, ram / MIB, 2);
		table_double(&table, peer_ram / MIB, 2);
		table_text(&table, "%s", verdict(gain, ram / peer_ram));
	}
	return table;
}

static void print_setting(const struct bench *bench, struct json *json)
{
	long cpus = sysconf(_SC_NPROCESSORS_ONLN);
	struct utsname system = {};

	uname(&system);
	if (!json) {
		printf("Linux %s; CPUs: %ld; %s; %s of data; %" PRIu64 " references; runs: %u.\n",
		       system.release, cpus, bench->compressor, format_size(bench->size).text,
		       bench->references, (unsigned int)bench->runs);
		return;
	}
	json_string(json, "kernel", system.release);
	json_unsigned(json, "cpus", cpus);
	json_string(json, "compressor", bench->compressor);
	json_string(json, "clock", bench->instructions ? "instructions" : "time");
	json_unsigned(json, "data_bytes", bench->size);
	json_unsigned(json, "references", bench->references);
	json_unsigned(json, "runs", bench->runs);
}

int results_print(const struct bench *bench, bool as_json)
{
	struct {
		const char *key, *title;
		struct table table;
	} tables[] = {
		{ "results", "Medians of the runs", runs_table(bench) },
		{ "comparisons", "Beside the best peer", comparison_table(bench) },
		{ "targets", "Targets", targets_table(bench) },
	};
	struct json json = { .out = stdout };
	int status = EXIT_SUCCESS;

	if (as_json)
		json_begin_object(&json, NULL);
	print_setting(bench, as_json ? &json : NULL);
	for (size_t i = 0; i < ARRAY_LENGTH(tables); i++) {
		if (as_json) {
			status |= table_print_json(&tables[i].table, &json, tables[i].key);
		} else if (tables[i].table.count) {
			printf("\n%s:\n\n", tables[i].title);
			status |= table_print(&tables[i].table, TABLE_MARKDOWN);
		}
	}
	if (as_json)
		json_end_object(&json);
	return status;
}

int results_plot(const struct bench *bench, const char *path)
{
	double costs[MAX_SIDES][MAX_WORKLOADS];
	struct plot_series series[MAX_SIDES];
	const char *names[MAX_WORKLOADS];
	struct plot plot = {
		.kind = PLOT_BARS,
		.title = "The same work in the same RAM; lower is better",
		.y.label = bench->instructions ? "instructions (billions)" : "time (s)",
		.series = series,
		.series_count = bench->side_count,
		.categories = names,
	};

	for (size_t i = 0; i < bench->workload_count; i++)
		if (is_compared(bench->workloads[i]))
			names[plot.category_count++] = bench->workloads[i]->name;
	if (!plot.category_count)
		return cli_error("none of these workloads has peers to be drawn beside");
	for (size_t side = 0; side < bench->side_count; side++) {
		const char *name = bench->sides[side].name;

		for (size_t i = 0; i < plot.category_count; i++)
			costs[side][i] = row_median(bench_row(bench, names[i], name),
						    bench_cost(bench)) / 1e9;
		series[side] = (struct plot_series){
			.name = name, .y = costs[side], .count = plot.category_count,
		};
	}
	return plot_save(&plot, path) ? EXIT_FAILURE : EXIT_SUCCESS;
}
