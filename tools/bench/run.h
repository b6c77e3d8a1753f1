/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One run. The benchmark's own process samples the RAM and watches the clock; a
 * driver process, outside the cgroup, starts the work inside it and checks it.
 */
#ifndef BENCH_RUN_H
#define BENCH_RUN_H

#include <stdatomic.h>
#include <sys/types.h>

#include "bench/testbed.h"

/* The exit status of a process that has found wrong results. */
#define EXIT_WRONG	99

/* Lies in memory that all the processes of the run share. */
struct run {
	const struct bench *bench;
	const struct workload *workload;
	struct testbed testbed;
	uint64_t data;			/* bytes */

	struct measurement measurement;
	uint64_t started_ns;
	struct counters at_start;
	uint64_t bytes_at_ends;		/* the larger total of the start and the stop */
	atomic_bool stopped;
};

/* A run that fails is a result; only a machine that cannot be set up is an error. */
int run_once(const struct bench *bench, const struct row *row, uint64_t data,
	     struct measurement *measurement);

/* For the driver and its children: the ends of the timed part. */
void run_start(struct run *run);
void run_stop(struct run *run);

/* Zeroed memory that the children share, and that is not charged to the side. Exits on failure. */
void *run_alloc_shared(size_t size);
/* Forks a child into the cgroup. Exits on failure. */
pid_t run_fork(const struct run *run);
/* Waits for all children, and returns the exit status of the first that fails. */
int run_wait(void);

/* The drivers. */
int drive_accesses(struct run *run);
int drive_sqlite(struct run *run);
int drive_sort(struct run *run);
int drive_redis(struct run *run);

#endif /* BENCH_RUN_H */
