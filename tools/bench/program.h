/* SPDX-License-Identifier: GPL-2.0 */
/* Provides the data and the start-up that the drivers of real programs share. */
#ifndef BENCH_PROGRAM_H
#define BENCH_PROGRAM_H

#include "bench/run.h"

/**
 * program_text() - pick a slice of the printable corpus
 * @bench: the benchmark
 * @index: which slice; it wraps around
 * @length: the length of each slice, at most a page
 *
 * Return: the slice, which has no closing NUL.
 */
const char *program_text(const struct bench *bench, size_t index, size_t length);

/**
 * program_prepare() - make the printable text, the scratch directory and its file of records
 * @bench: the benchmark
 *
 * Later calls do nothing.
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int program_prepare(struct bench *bench);

/**
 * program_clean_up() - free the text, and remove the scratch directory with what is in it
 * @bench: the benchmark
 */
void program_clean_up(struct bench *bench);

/**
 * program_start() - start a program in the cgroup and the scratch directory
 * @run: the run
 * @arguments: the command line, ending with NULL
 * @output: the descriptor for its standard output
 *
 * The program has the same allocator on every side. run_wait() gives its result.
 */
void program_start(const struct run *run, const char *const *arguments, int output);

#endif /* BENCH_PROGRAM_H */
