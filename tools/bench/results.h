/* SPDX-License-Identifier: GPL-2.0 */
/* The benchmark's results, as tables and as a chart. */
#ifndef BENCH_RESULTS_H
#define BENCH_RESULTS_H

#include "bench/bench.h"
#include "util/table.h"

/* These return an exit status. The tables are Markdown, unless they are JSON. */
int results_print(const struct bench *bench, bool as_json);
int results_plot(const struct bench *bench, const char *path);

/* targets.c: a row for each target and vmpolicy side that the workloads have measured. */
struct sheet targets_sheet(const struct bench *bench);

#endif /* BENCH_RESULTS_H */
