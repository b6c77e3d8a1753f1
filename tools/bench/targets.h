/* SPDX-License-Identifier: GPL-2.0 */
/* Checks the benchmark's results against the project's performance targets. */
#ifndef BENCH_TARGETS_H
#define BENCH_TARGETS_H

#include "bench/bench.h"
#include "util/table.h"

/**
 * targets_table() - make a row for each target and vmpolicy side that was measured
 * @bench: the benchmark, after bench_measure()
 *
 * Return: a table for the caller to print or free.
 */
struct table targets_table(const struct bench *bench);

#endif /* BENCH_TARGETS_H */
