/* SPDX-License-Identifier: GPL-2.0 */
/* Draws charts by running gnuplot. Fill in a struct plot, and save it. */
#ifndef UTIL_PLOT_H
#define UTIL_PLOT_H

#include <stdio.h>

#include "util/plot_spec.h"

/**
 * plot_check() - check before long work that a chart can be drawn
 * @path: a file name that must end in .svg or .png, or NULL to check only that gnuplot runs
 *
 * Return: 0, or -1 after printing the cause.
 */
int plot_check(const char *path);

/**
 * plot_save() - draw a chart into a file
 * @plot: the chart
 * @path: the file, whose suffix (.svg or .png) chooses the format
 *
 * Return: 0, or -1 after printing the cause.
 */
int plot_save(const struct plot *plot, const char *path);

/**
 * plot_inline() - write a chart as an <svg> element of an HTML page
 * @plot: the chart
 * @id: a C identifier that is unique in the page
 * @html: the page
 *
 * Return: 0, or -1 after printing the cause.
 */
int plot_inline(const struct plot *plot, const char *id, FILE *html);

#endif /* UTIL_PLOT_H */
