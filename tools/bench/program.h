/* SPDX-License-Identifier: GPL-2.0 */
/* What the drivers of real programs share. */
#ifndef BENCH_PROGRAM_H
#define BENCH_PROGRAM_H

#include "bench/run.h"

/* The Nth piece of printable text of that length, which is at most a page. */
const char *program_text(const struct bench *bench, size_t index, size_t length);

/* Makes the text, and the file of records in the scratch directory. */
int program_prepare(struct bench *bench);
/* Removes whatever the programs left in the scratch directory. */
void program_clean_up(struct bench *bench);

/*
 * Starts a program in the cgroup and the scratch directory, with jemalloc on
 * every side. @output is its standard output.
 */
void program_start(const struct run *run, const char *const *arguments, int output);

#endif /* BENCH_PROGRAM_H */
