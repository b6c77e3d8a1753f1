/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Charts, drawn by gnuplot. Fill in a struct plot, where zero is always a good
 * default, and save it. Every string is shown as the text it is: none can
 * become a gnuplot command or markup. A NAN value is left out.
 */
#ifndef UTIL_PLOT_H
#define UTIL_PLOT_H

#include <stdio.h>

#include "util/plot_spec.h"

/* These return 0, or -1 after printing the cause. */

/* Call before long work: is gnuplot there, and is @path, unless NULL, a .svg or .png? */
int plot_check(const char *path);
int plot_save(const struct plot *plot, const char *path);
/* Writes an <svg> element for an HTML page. @id is a C identifier, unique in that page. */
int plot_inline(const struct plot *plot, const char *id, FILE *html);

#endif /* UTIL_PLOT_H */
