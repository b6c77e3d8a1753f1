/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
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

struct plot_series {
	const char *name;
	const double *x;	/* PLOT_BARS needs none */
	const double *y;
	size_t count;		/* PLOT_BARS: as many as there are categories */
	enum plot_style style;
};

/* A labelled place on the x axis. */
struct plot_mark {
	const char *label;
	double at;
};

/* A shaded stretch of the x axis. */
struct plot_span {
	double from, to;
};

struct plot_tick {
	const char *label;
	double at;
};

struct plot_axis {
	const char *label;
	bool log;		/* otherwise the y axis begins at 0 */
	double min, max;	/* used if max > min */
	const struct plot_tick *ticks;	/* in place of the numbers */
	size_t tick_count;
};

/* The columns divide x.min to x.max evenly; row N lies at y = N. */
struct plot_heat {
	const double *cells;	/* row by row, from the bottom */
	size_t rows, columns;	/* at least two of each */
	struct plot_axis scale;	/* low values are hot */
};

struct plot {
	enum plot_kind kind;
	const char *title;
	unsigned int width, height;	/* pixels */
	bool fixed_margins;		/* so that stacked charts line up */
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
