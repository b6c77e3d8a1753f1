// SPDX-License-Identifier: GPL-2.0
/* Turns a struct plot into gnuplot's language. */
#include <ctype.h>
#include <math.h>

#include "util/json.h"
#include "util/message.h"
#include "util/plot_script.h"
#include "util/printable.h"

#define DEFAULT_WIDTH	900
#define DEFAULT_HEIGHT	480
#define MAX_TEXT_BYTES	200
#define MAX_TICK_BYTES	48
#define INK		"rgb '#444444'"

/* Most colour-blind readers can tell these colours apart. */
static const char *const colours[] = {
	"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a4fb5", "#8c6d31",
	"#555555", "#a6b82e",
};

struct script {
	FILE *out;
	bool svg;
};

/*
 * Writes @text as a gnuplot string. Every punctuation mark goes in octal, which gnuplot
 * decodes only after it has split the line and expanded it. Its SVG driver escapes "<" but
 * lets "&#x" and "]]>" through, so "&" and ">" become entities. The label of a tick is a
 * printf format, and is shortened here because gnuplot would cut a long one in the middle
 * of a character.
 */
static void put_string(const struct script *script, const char *text, bool is_tick)
{
	char printable[MAX_TEXT_BYTES];
	size_t length, decoded = 0;

	fputc('"', script->out);
	for (text = copy_printable(printable, sizeof(printable), text); *text; text += length) {
		bool is_entity = script->svg && (*text == '&' || *text == '>');

		length = utf8_length(text);
		decoded += is_entity ? sizeof("&#x26") : length;
		if (is_tick && decoded > MAX_TICK_BYTES)
			break;
		if (is_entity)
			fprintf(script->out, "&#x%x;", *text);
		else if (is_tick && *text == '%')
			fputs("%%", script->out);
		else if (length == 1 && ispunct(*text))
			fprintf(script->out, "\\%04o", *text);
		else
			fwrite(text, 1, length, script->out);
	}
	fputc('"', script->out);
}

static void put_setting(const struct script *script, const char *name, const char *text)
{
	if (!text)
		return;
	fprintf(script->out, "set %s ", name);
	put_string(script, text, false);
	fputc('\n', script->out);
}

static void put_value(const struct script *script, double value)
{
	if (isfinite(value))
		fprintf(script->out, "%.10g ", value);
	else
		fputs("NaN ", script->out);
}

static void put_tick(const struct script *script, const char *axis, const char *label, double at)
{
	fprintf(script->out, "set %stics add (", axis);
	put_string(script, label, true);
	fprintf(script->out, " %.10g)\n", at);
}

static void put_axis(const struct script *script, const char *name, const struct plot_axis *axis)
{
	char setting[16];

	snprintf(setting, sizeof(setting), "%slabel", name);
	put_setting(script, setting, axis->label);
	if (axis->log)
		fprintf(script->out, "set logscale %s %d\n", name, *name == 'x' ? 2 : 10);
	if (axis->max > axis->min)
		fprintf(script->out, "set %srange [%.10g:%.10g]\n", name, axis->min, axis->max);
	if (axis->tick_count)
		fprintf(script->out, "set %stics ()\n", name);
	for (size_t i = 0; i < axis->tick_count; i++)
		put_tick(script, name, axis->ticks[i].label, axis->ticks[i].at);
}

/* The range is chosen here because gnuplot cannot choose one when all values are zero. */
static void put_default_y_range(const struct script *script, const struct plot *plot)
{
	double least = INFINITY, most = 0;

	for (size_t i = 0; i < plot->series_count; i++) {
		for (size_t j = 0; j < plot->series[i].count; j++) {
			double value = plot->series[i].y[j];

			if (isfinite(value) && value > 0) {
				least = fmin(least, value);
				most = fmax(most, value);
			}
		}
	}
	most = most > 0 ? most : 1;
	if (plot->y.log)
		fprintf(script->out, "set yrange [%g:%g]\n",
			0.8 * pow(10, floor(log10(fmin(least, most)))), 2 * most);
	else
		fprintf(script->out, "set yrange [0:%g]\n", 1.08 * most);
}

static void put_frame(const struct script *script, const struct plot *plot)
{
	fputs("set border 3 linecolor " INK "\n"
	      "set tics nomirror out scale 0.5, 0 textcolor " INK "\n"
	      "set xtics offset 0, 0.3\nset xlabel offset 0, 0.8\n"
	      "set format '%.10g'\n"
	      "set key outside right top Left reverse samplen 2 spacing 1.2\n", script->out);
	if (plot->kind != PLOT_HEAT)
		fputs("set grid ytics linetype 1 linecolor rgb '#e4e4e4'\n", script->out);
	if (plot->fixed_margins)
		fputs("set lmargin at screen 0.12\nset rmargin at screen 0.84\n"
		      "set key at screen 0.85, graph 1 left top\n", script->out);
	put_setting(script, "title", plot->title);
}

static void put_mark(const struct script *script, const struct plot_mark *mark)
{
	fprintf(script->out, "set arrow from first %g, graph 0 to first %g, graph 1 %s\nset label ",
		mark->at, mark->at, "front nohead dashtype (5, 4) linecolor " INK);
	put_string(script, mark->label, false);
	fprintf(script->out, " at first %g, graph 1 offset 0.6, -0.6 front textcolor " INK "\n",
		mark->at);
}

static void put_style(const struct script *script, const struct plot *plot, size_t i)
{
	static const char *const styles[] = {
		[PLOT_LINE] = "lines linewidth 2",
		[PLOT_POINTS] = "linespoints linewidth 2 pointsize 0.6",
		[PLOT_DASHED] = "lines linewidth 2 dashtype (4, 3)",
		[PLOT_AREA] = "filledcurves x1 fillstyle transparent solid 0.25 noborder",
	};
	enum plot_style style = plot->series[i].style;

	if (plot->kind == PLOT_BARS)
		fputs("boxes fillstyle solid noborder", script->out);
	else
		fputs(styles[style], script->out);
	if (plot->kind != PLOT_BARS && style == PLOT_POINTS)
		fprintf(script->out, " pointtype %zu", 5 + 2 * (i % 6));
	fprintf(script->out, " linecolor rgb '%s' title ", colours[i % ARRAY_LENGTH(colours)]);
	put_string(script, plot->series[i].name ?: "", false);
}

static void put_series(const struct script *script, const struct plot *plot)
{
	double bar_width = 0.8 / plot->series_count;

	if (plot->kind == PLOT_BARS) {
		fprintf(script->out, "set boxwidth %g\nset xrange [-0.5:%g]\nset xtics ()\n",
			0.9 * bar_width, plot->category_count - 0.5);
		if (plot->category_count > 6)
			fputs("set xtics rotate by 30 right\n", script->out);
		for (size_t i = 0; i < plot->category_count; i++)
			put_tick(script, "x", plot->categories[i], i);
	}
	for (size_t i = 0; i < plot->series_count; i++) {
		fputs(i ? ", '-' using 1:2 with " : "plot '-' using 1:2 with ", script->out);
		put_style(script, plot, i);
	}
	fputc('\n', script->out);
	for (size_t i = 0; i < plot->series_count; i++) {
		const struct plot_series *series = &plot->series[i];
		double offset = (i + 0.5) * bar_width - 0.4;

		for (size_t j = 0; j < series->count; j++) {
			put_value(script, plot->kind == PLOT_BARS ? j + offset : series->x[j]);
			put_value(script, series->y[j]);
			fputc('\n', script->out);
		}
		fputs("e\n", script->out);
	}
}

static void put_heat(const struct script *script, const struct plot *plot)
{
	const struct plot_heat *heat = &plot->heat;
	double step = (plot->x.max - plot->x.min) / heat->columns;

	fputs("set palette defined (0 '#b3200e', 1 '#f08a24', 2 '#f5dd7a', 3 '#8fbfda', 4 '#27477d')\n",
	      script->out);
	put_axis(script, "cb", &heat->scale);
	if (heat->scale.log && !heat->scale.tick_count)
		fputs("set cbtics ()\n"
		      "set for [i = -6:13] cbtics add ((i & 1 ? 3 : 1) * 10.0**floor(i / 2.0))\n",
		      script->out);
	fprintf(script->out, "set yrange [-0.5:%g]\n", heat->rows - 0.5);
	fputs("$cells << END\n", script->out);
	for (size_t row = 0; row < heat->rows; row++) {
		for (size_t column = 0; column < heat->columns; column++)
			put_value(script, heat->cells[row * heat->columns + column]);
		fputc('\n', script->out);
	}
	fputs("END\n", script->out);
	fprintf(script->out, "plot $cells matrix using (%.10g + $1 * %.10g):2:3 %s\n",
		plot->x.min + step / 2, step, "with image notitle");
}

void plot_write_script(const struct plot *plot, const char *svg_id, FILE *out)
{
	struct script script = { .out = out, .svg = svg_id };

	fputs("set encoding utf8\n", out);
	if (svg_id)
		fprintf(out, "set terminal svg dynamic name '%s' font 'sans-serif,13'", svg_id);
	else
		fputs("set terminal pngcairo font 'sans,10'", out);
	fprintf(out, " size %u,%u noenhanced background 'white'\n",
		plot->width ?: DEFAULT_WIDTH, plot->height ?: DEFAULT_HEIGHT);

	put_frame(&script, plot);
	if (plot->kind != PLOT_HEAT)
		put_default_y_range(&script, plot);
	put_axis(&script, "x", &plot->x);
	put_axis(&script, "y", &plot->y);
	for (size_t i = 0; i < plot->span_count; i++)
		fprintf(out, "set object rectangle from %g, graph 0 to %g, graph 1 %s\n",
			plot->spans[i].from, plot->spans[i].to,
			"behind fillcolor rgb '#d9d9d9' fillstyle solid noborder");
	for (size_t i = 0; i < plot->mark_count; i++)
		put_mark(&script, &plot->marks[i]);

	if (plot->kind == PLOT_HEAT)
		put_heat(&script, plot);
	else
		put_series(&script, plot);
}
