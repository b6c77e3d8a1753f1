/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Carries out one run. The benchmark's own process samples the RAM and watches the clock. A
 * driver process, outside the cgroup, starts the work inside it and checks the results.
 */
#ifndef BENCH_RUN_H
#define BENCH_RUN_H

#include <stdatomic.h>
#include <sys/types.h>

#include "bench/testbed.h"

/* A process that has found wrong results exits with this status. */
#define EXIT_WRONG	99

/**
 * struct run - one run, in memory that all its processes share
 * @bench: the benchmark
 * @workload: the workload
 * @testbed: the machine as set up for the side
 * @data: the bytes of data
 * @measurement: the result so far
 * @started_ns: when the timed part began
 * @at_start: the counters at that time
 * @bytes_at_ends: the side's RAM at the start or the stop, whichever is more
 * @stopped: the timed part is over, so later samples do not count for the peak
 */
struct run {
	const struct bench *bench;
	const struct workload *workload;
	struct testbed testbed;
	uint64_t data;

	struct measurement measurement;
	uint64_t started_ns;
	struct counters at_start;
	uint64_t bytes_at_ends;
	atomic_bool stopped;
};

/**
 * run_once() - set the machine up, run a workload once, and put the machine back
 * @bench: the benchmark
 * @row: gives the workload, the side and the limit
 * @data: the bytes of data
 * @measurement: receives the result
 *
 * A workload that fails is a result, not an error.
 *
 * Return: 0, or EXIT_FAILURE if a signal was caught, or after printing why the machine
 * could not be set up or put back.
 */
int run_once(const struct bench *bench, const struct row *row, uint64_t data,
	     struct measurement *measurement);

/**
 * run_start() - begin the timed part; called by the driver or one of its children
 * @run: the run
 */
void run_start(struct run *run);

/**
 * run_stop() - end the timed part and work out its figures; called like run_start()
 * @run: the run
 */
void run_stop(struct run *run);

/**
 * run_alloc_shared() - allocate memory that children share, and that is not charged to the side
 * @size: the size in bytes
 *
 * Return: zeroed memory. On failure the process prints the cause and exits.
 */
void *run_alloc_shared(size_t size);

/**
 * run_fork() - fork a child into the cgroup
 * @run: the run
 *
 * Return: as fork(). On failure the process exits.
 */
pid_t run_fork(const struct run *run);

/**
 * run_wait() - wait for all children, or until one fails
 *
 * Return: 0, the exit status of the first that fails, or EXIT_FAILURE if a signal killed
 * it.
 */
int run_wait(void);

/**
 * drive_accesses() - drive a workload of generated references
 * @run: the run
 *
 * Return: an exit status, which is EXIT_WRONG for wrong data.
 */
int drive_accesses(struct run *run);

/**
 * drive_sqlite() - drive sqlite3, and take the digest of its output
 * @run: the run
 *
 * Return: an exit status, which is EXIT_WRONG if there was no output.
 */
int drive_sqlite(struct run *run);

/**
 * drive_sort() - drive sort, and take the digest of its output
 * @run: the run
 *
 * Return: an exit status, which is EXIT_WRONG if there was no output.
 */
int drive_sort(struct run *run);

/**
 * drive_redis() - drive redis-server, and check each reply
 * @run: the run
 *
 * Return: an exit status, which is EXIT_WRONG for a wrong reply.
 */
int drive_redis(struct run *run);

#endif /* BENCH_RUN_H */
