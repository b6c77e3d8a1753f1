/* SPDX-License-Identifier: GPL-2.0 */
#ifndef UTIL_PLOT_SCRIPT_H
#define UTIL_PLOT_SCRIPT_H

#include "util/plot_spec.h"

/* Writes the gnuplot commands that draw @plot: as SVG named @svg_id, or as PNG if that is NULL. */
void plot_write_script(const struct plot *plot, const char *svg_id, FILE *out);

#endif /* UTIL_PLOT_SCRIPT_H */
