// SPDX-License-Identifier: GPL-2.0
/* Draws the line charts of a report. */
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "report/charts.h"
#include "util/message.h"

#define CHART_WIDTH	1000
#define CHART_HEIGHT	300
#define CURVE_POINTS	400
/* The slowdown is drawn on a logarithmic scale, and raised to this if it is less. */
#define LEAST_PERCENT	0.1

enum column {
	TIME, TOUCHED, RESIDENT, WSS, QUOTA, FAULT_RATE, MAJOR_RATE, PFF_LOW, PFF_HIGH, SUSPENDED,
	COLUMNS
};

/* A timeline holds the samples as one array for each curve, which is what a plot takes. */
struct timeline {
	size_t count, span_count;
	double *columns[COLUMNS];
	struct plot_span *spans;	/* the suspensions */
};

/* Rates are drawn on a logarithmic scale, so those under 1 are raised to 1. */
static void fill_row(struct timeline *timeline, size_t i, const struct report *report)
{
	const struct recording *recording = &report->recording;
	const struct recorded_sample *sample = &recording->samples[i];
	const struct recorded_sample *before = i ? sample - 1 : sample;
	double seconds = ((double)sample->virtual_time_ms - before->virtual_time_ms) / 1000;
	double faults = (double)sample->faults_major - before->faults_major;
	double **columns = timeline->columns;

	columns[TIME][i] = sample->time_ms / 1000.0;
	columns[TOUCHED][i] = report_mib(report, sample->touched);
	columns[RESIDENT][i] = report_mib(report, sample->resident);
	columns[WSS][i] = report_mib(report, sample->wss);
	columns[QUOTA][i] = sample->touched ? report_mib(report, sample->quota) : NAN;
	columns[FAULT_RATE][i] = fmax(sample->fault_rate, 1);
	columns[MAJOR_RATE][i] = seconds > 0 ? fmax(faults / seconds, 1) : 1;
	columns[PFF_LOW][i] = fmax(recording->run.pff_low, 1);
	columns[PFF_HIGH][i] = fmax(recording->run.pff_high, 1);
	columns[SUSPENDED][i] = sample->suspended;

	if (!sample->suspended && sample->suspensions == before->suspensions)
		return;
	if (!timeline->span_count ||
	    timeline->spans[timeline->span_count - 1].to != before->time_ms / 1000.0)
		timeline->spans[timeline->span_count++].from = before->time_ms / 1000.0;
	timeline->spans[timeline->span_count - 1].to = columns[TIME][i];
}

static void free_timeline(struct timeline *timeline)
{
	free(timeline->columns[0]);
	free(timeline->spans);
}

static int make_timeline(struct timeline *timeline, const struct report *report)
{
	size_t count = report->recording.sample_count;

	*timeline = (struct timeline){
		.count = count,
		.columns = { calloc(count + 1, COLUMNS * sizeof(double)) },
		.spans = calloc(count + 1, sizeof(*timeline->spans)),
	};
	if (!timeline->columns[0] || !timeline->spans) {
		free_timeline(timeline);
		cli_error("no memory for the charts");
		return -1;
	}
	for (size_t column = 1; column < COLUMNS; column++)
		timeline->columns[column] = timeline->columns[column - 1] + count;
	for (size_t i = 0; i < count; i++)
		fill_row(timeline, i, report);
	return 0;
}

struct plot report_time_plot(const struct report *report)
{
	return (struct plot){
		.width = CHART_WIDTH,
		.height = CHART_HEIGHT,
		.fixed_margins = true,
		.x = { .label = "time (s)", .max = MAX(report->last->time_ms, 1) / 1000.0 },
	};
}

struct line {
	const char *name;
	enum column column;
	enum plot_style style;
};

static int draw_lines(const struct report *report, struct plot plot, const struct line *lines,
		      const char *id, FILE *html)
{
	struct plot_series series[COLUMNS];
	struct timeline timeline;
	int result;

	if (make_timeline(&timeline, report))
		return -1;
	for (; lines->name; lines++)
		series[plot.series_count++] = (struct plot_series){
			lines->name, timeline.columns[TIME], timeline.columns[lines->column],
			timeline.count, lines->style,
		};
	plot.series = series;
	plot.spans = timeline.spans;
	plot.span_count = timeline.span_count;
	result = plot_inline(&plot, id, html);
	free_timeline(&timeline);
	return result;
}

int report_draw_memory(const struct report *report, FILE *html)
{
	static const struct line lines[] = {
		{ "resident", RESIDENT, PLOT_AREA },
		{ "working set", WSS, PLOT_LINE },
		{ "quota", QUOTA, PLOT_DASHED },
		{ "touched", TOUCHED, PLOT_LINE },
		{}
	};
	struct plot plot = report_time_plot(report);
	uint64_t top = MAX(report->peak_touched, 1);

	/* A quota far above the other curves would flatten them, so it runs off the chart. */
	for (size_t i = 0; i < report->recording.sample_count; i++)
		if (report->recording.samples[i].quota <= 2 * report->peak_touched)
			top = MAX(top, report->recording.samples[i].quota);
	plot.y = (struct plot_axis){ .label = "MiB", .max = 1.08 * report_mib(report, top) };
	return draw_lines(report, plot, lines, "memory", html);
}

int report_draw_faults(const struct report *report, FILE *html)
{
	static const struct line lines[] = {
		{ "all pages in", FAULT_RATE, PLOT_LINE },
		{ "major faults", MAJOR_RATE, PLOT_LINE },
		{ "pff_high", PFF_HIGH, PLOT_DASHED },
		{ "pff_low", PFF_LOW, PLOT_DASHED },
		{}
	};
	struct plot plot = report_time_plot(report);

	plot.y = (struct plot_axis){ .label = "per CPU second", .log = true };
	return draw_lines(report, plot, lines, "faults", html);
}

int report_draw_suspensions(const struct report *report, FILE *html)
{
	static const struct line lines[] = { { "suspended", SUSPENDED, PLOT_LINE }, {} };
	struct plot plot = report_time_plot(report);
	struct plot_tick ticks[] = { { "0", 0 }, { NULL, 1 } };
	char most[32];

	for (size_t i = 0; i < report->recording.sample_count; i++)
		ticks[1].at = fmax(ticks[1].at, report->recording.samples[i].suspended);
	snprintf(most, sizeof(most), "%.0f", ticks[1].at);
	ticks[1].label = most;
	plot.height = CHART_HEIGHT / 2;
	plot.y = (struct plot_axis){
		.label = "regions", .max = 1.1 * ticks[1].at, .ticks = ticks, .tick_count = 2,
	};
	return draw_lines(report, plot, lines, "suspensions", html);
}

int report_draw_tradeoff(const struct report *report, FILE *html)
{
	const struct tradeoff *tradeoff = &report->tradeoff;
	double x[TRADEOFF_POINTS], y[TRADEOFF_POINTS];
	const struct plot_series series = { "slowdown", x, y, TRADEOFF_POINTS, PLOT_LINE };
	struct plot_mark marks[TRADEOFF_BUDGETS + 1] = {
		{ "ordinary", (double)tradeoff->ordinary_bytes / MIB },
	};
	struct plot plot = report_time_plot(report);
	char labels[TRADEOFF_BUDGETS][16];

	for (size_t i = 0; i < TRADEOFF_POINTS; i++) {
		x[i] = (double)tradeoff->curve[i].ram_bytes / MIB;
		y[i] = fmax((double)tradeoff->curve[i].slowdown_ppm / PERCENT, LEAST_PERCENT);
	}
	plot.mark_count = 1;
	for (size_t i = 0; i < TRADEOFF_BUDGETS; i++) {
		const struct ram_advice *advice = &tradeoff->advice[i];
		double at = (double)advice->point.ram_bytes / MIB;

		snprintf(labels[i], sizeof(labels[i]), "%u%%", advice->budget_ppm / PERCENT);
		if (advice->saved_bytes && at != marks[plot.mark_count - 1].at)
			marks[plot.mark_count++] = (struct plot_mark){ labels[i], at };
	}
	plot.x = (struct plot_axis){ .label = "RAM (MiB)", .max = 1.15 * marks[0].at };
	plot.y = (struct plot_axis){
		.label = "slowdown (%)", .log = true, .min = LEAST_PERCENT, .max = 100,
	};
	plot.series = &series;
	plot.series_count = 1;
	plot.marks = marks;
	return plot_inline(&plot, "tradeoff", html);
}

int report_draw_curve(const struct report *report, FILE *html)
{
	double x[CURVE_POINTS + 1], y[CURVE_POINTS + 1];
	const struct plot_series series = { "major faults", x, y, CURVE_POINTS + 1, PLOT_LINE };
	uint64_t widest = MAX(MIN(report->peak_touched, 4 * report->limit), report->limit * 3 / 2);
	struct plot plot = report_time_plot(report);
	char label[64];
	const struct plot_mark marks[] = {
		{ label, report_mib(report, report->limit) },
		{ "tight", report_mib(report, report->tight_limit) },
	};

	for (size_t i = 0; i <= CURVE_POINTS; i++) {
		uint64_t pages = widest * i / CURVE_POINTS;

		x[i] = report_mib(report, pages);
		y[i] = report_faults_at(report, pages);
	}
	snprintf(label, sizeof(label), "recommended: %s",
		 report_limit_text(report, report->limit).text);
	plot.x = (struct plot_axis){ .label = "limit (MiB)", .max = report_mib(report, widest) };
	plot.y.label = "faults, estimated";
	plot.series = &series;
	plot.series_count = 1;
	plot.marks = marks;
	plot.mark_count = report->tight_limit ? 2 : 1;
	return plot_inline(&plot, "curve", html);
}
