/* SPDX-License-Identifier: GPL-2.0 */
/* The benchmark's results, as tables and as a chart. */
#ifndef BENCH_RESULTS_H
#define BENCH_RESULTS_H

#include "bench/bench.h"

/* These return an exit status. The tables are Markdown, unless they are JSON. */
int results_print(const struct bench *bench, bool as_json);
int results_plot(const struct bench *bench, const char *path);

#endif /* BENCH_RESULTS_H */
