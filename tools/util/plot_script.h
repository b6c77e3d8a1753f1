/* SPDX-License-Identifier: GPL-2.0 */
/* Translates a chart into gnuplot's language. */
#ifndef UTIL_PLOT_SCRIPT_H
#define UTIL_PLOT_SCRIPT_H

#include "util/plot_spec.h"

/**
 * plot_write_script() - write the gnuplot commands that draw a chart
 * @plot: the chart
 * @svg_id: the name of the SVG picture, or NULL to draw a PNG
 * @out: receives the commands
 */
void plot_write_script(const struct plot *plot, const char *svg_id, FILE *out);

#endif /* UTIL_PLOT_SCRIPT_H */
