/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Describes a chart. Zero is a good default for every field. Every string is shown as the
 * text it is: none can become a gnuplot command or markup. A NAN value is left out.
 */
#ifndef UTIL_PLOT_SPEC_H
#define UTIL_PLOT_SPEC_H

#include <stdbool.h>
#include <stddef.h>

enum plot_kind {
	PLOT_LINES,
	PLOT_BARS,	/* a group for each category, with a bar for each series */
	PLOT_HEAT,
};

enum plot_style {
	PLOT_LINE,
	PLOT_POINTS,	/* a line with its points marked */
	PLOT_DASHED,	/* for a bound or a baseline */
	PLOT_AREA,
};

/**
 * struct plot_series - one curve, or one bar of each group
 * @name: its name in the legend
 * @x: the x values; unused by PLOT_BARS
 * @y: the y values
 * @count: the number of values; for PLOT_BARS, the number of categories
 * @style: how a curve is drawn
 */
struct plot_series {
	const char *name;
	const double *x;
	const double *y;
	size_t count;
	enum plot_style style;
};

/**
 * struct plot_mark - a labelled vertical line
 * @label: the text to show
 * @at: its place on the x axis
 */
struct plot_mark {
	const char *label;
	double at;
};

/**
 * struct plot_span - a shaded stretch of the x axis
 * @from: where it starts
 * @to: where it ends
 */
struct plot_span {
	double from, to;
};

/**
 * struct plot_tick - a label on an axis
 * @label: the text to show
 * @at: its place on the axis
 */
struct plot_tick {
	const char *label;
	double at;
};

/**
 * struct plot_axis - an axis, or the colour scale of a heat map
 * @label: the text to show
 * @log: the scale is logarithmic; otherwise a y axis begins at 0
 * @min: the lower end, used if @max > @min
 * @max: the upper end, used if @max > @min
 * @ticks: labels to show in place of the numbers
 * @tick_count: the number of @ticks
 */
struct plot_axis {
	const char *label;
	bool log;
	double min, max;
	const struct plot_tick *ticks;
	size_t tick_count;
};

/**
 * struct plot_heat - the cells of a heat map
 * @cells: the values, row by row from the bottom
 * @rows: at least two; row N lies at y = N
 * @columns: at least two; they divide x.min to x.max evenly
 * @scale: the colour scale, on which low values are hot
 */
struct plot_heat {
	const double *cells;
	size_t rows, columns;
	struct plot_axis scale;
};

/**
 * struct plot - a chart
 * @kind: lines, bars or a heat map
 * @title: the title, or NULL
 * @width: in pixels
 * @height: in pixels
 * @fixed_margins: use the same margins whatever the labels, so that stacked charts line up
 * @x: the horizontal axis
 * @y: the vertical axis
 * @series: the data of PLOT_LINES and PLOT_BARS
 * @series_count: the number of @series
 * @categories: the names of the groups of PLOT_BARS
 * @category_count: the number of @categories
 * @heat: the data of PLOT_HEAT
 * @marks: labelled vertical lines
 * @mark_count: the number of @marks
 * @spans: shaded stretches
 * @span_count: the number of @spans
 */
struct plot {
	enum plot_kind kind;
	const char *title;
	unsigned int width, height;
	bool fixed_margins;
	struct plot_axis x, y;

	const struct plot_series *series;
	size_t series_count;
	const char *const *categories;
	size_t category_count;
	struct plot_heat heat;

	const struct plot_mark *marks;
	size_t mark_count;
	const struct plot_span *spans;
	size_t span_count;
};

#endif /* UTIL_PLOT_SPEC_H */
