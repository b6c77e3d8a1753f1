/* SPDX-License-Identifier: GPL-2.0 */
/* Presents the benchmark's results, as tables and as a chart. */
#ifndef BENCH_RESULTS_H
#define BENCH_RESULTS_H

#include "bench/bench.h"

/**
 * results_print() - print the runs, the comparisons and the targets
 * @bench: the benchmark, after bench_measure()
 * @as_json: print JSON in place of Markdown
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int results_print(const struct bench *bench, bool as_json);

/**
 * results_plot() - draw the cost of each side as a bar chart
 * @bench: the benchmark, after bench_measure()
 * @path: the picture file
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int results_plot(const struct bench *bench, const char *path);

#endif /* BENCH_RESULTS_H */
