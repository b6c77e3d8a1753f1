/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The benchmark; Documentation/benchmarks.md gives its method. A workload is
 * run on a side, and the runs of one such pair make a row of the results.
 *
 * Functions that return int give an exit status, and print the cause of a failure.
 */
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "bench/pattern.h"
#include "lib/libvmpolicy.h"

#define MAX_SIDES	16
#define MAX_WORKLOADS	32
#define MAX_RUNS	25

enum side_kind {
	SIDE_PLAIN,	/* anonymous memory without a limit */
	SIDE_ZRAM,
	SIDE_ZSWAP,
	SIDE_VMPOLICY,
};

struct side {
	char name[32];
	enum side_kind kind;
	bool mglru;
	char policy[VMPOLICY_NAME_LEN];
	bool keep_copies;
};

/* What a workload is for, which decides its sides and its RAM. */
enum purpose {
	FOR_PATTERNS,	/* one of the five in the geometric mean */
	FOR_COMPARISON,
	FOR_PROGRAMS,	/* also run without a limit, to find the time lost to paging */
	FOR_FITTING,	/* everything is resident */
	FOR_SCALING,	/* vmpolicy beside itself */
	FOR_STORE,	/* everything is paged out */
};

struct run;

struct workload {
	const char *name;
	const char *summary;
	enum purpose purpose;
	/* Runs in a process of its own, which it may leave untidy. */
	int (*drive)(struct run *run);
	const char *program;		/* that it needs */
	enum pattern patterns[2];	/* by process */
	unsigned int write_percent;
	unsigned int processes, threads, scale;	/* 0 is 1 */
};

enum outcome {
	OUTCOME_OK,
	OUTCOME_OOM_KILLED,
	OUTCOME_TIMED_OUT,
	OUTCOME_WRONG,
	OUTCOME_FAILED,
	OUTCOME_UNAVAILABLE,
	OUTCOMES,
};

/* The figures of one run. One that does not apply is NAN. */
enum figure {
	FIGURE_TIME_NS,
	FIGURE_BUSY_NS,		/* of all CPUs, so with the work in the background */
	FIGURE_RESTORED,
	FIGURE_COMPRESSED,
	FIGURE_MEDIAN_NS,	/* the latencies of faults */
	FIGURE_P99_NS,
	FIGURE_WORST_NS,
	FIGURE_LIMIT_BYTES,
	FIGURE_PEAK_BYTES,
	FIGURE_STORE_PER_PAGE,	/* bytes for each stored page, at the end */
	FIGURE_METADATA_BYTES,	/* without the frame descriptors, at the end */
	FIGURES,
};

struct measurement {
	enum outcome outcome;
	double figures[FIGURES];
	uint64_t digest;	/* of a program's output */
};

struct row {
	const struct workload *workload;
	const struct side *side;
	struct measurement runs[MAX_RUNS];
	unsigned int run_count;
	unsigned int search_kills;	/* OOM kills while its limit was being found */
	uint64_t limit;
};

struct bench {
	const struct workload *workloads[MAX_WORKLOADS];
	size_t workload_count;
	struct side sides[MAX_SIDES];
	size_t side_count;
	uint64_t runs;
	uint64_t size;		/* bytes of data */
	uint64_t references;
	uint64_t budget;	/* peak RAM of each side; 0 is what zram takes */
	uint64_t limit;		/* pool_size and memory.max, in place of a budget */
	uint64_t timeout_ms;
	bool instructions;	/* the clock counts them */
	bool verbose;

	const char *data_path;
	unsigned char *corpus;
	size_t corpus_size;
	char *text;		/* the corpus, made printable */
	char compressor[32];
	char scratch[64];	/* a directory */

	struct row *rows;	/* a workload after another */
	size_t row_count;
};

static inline bool side_is_peer(const struct side *side)
{
	return side->kind == SIDE_ZRAM || side->kind == SIDE_ZSWAP;
}

/* workloads.c: all of them, ending in one without a name. */
extern const struct workload bench_workloads[];

/* corpus.c */
int corpus_load(struct bench *bench);

/* schedule.c: makes the rows. */
int bench_measure(struct bench *bench);

/* rows.c */
/* The median over the runs that succeeded, or NAN. */
double row_median(const struct row *row, enum figure figure);
/* The slowest run less the fastest, as a share of the median. */
double row_spread(const struct row *row, enum figure figure);
unsigned int row_count_outcome(const struct row *row, enum outcome outcome);
/* What rows are compared by: time, or instructions. */
enum figure bench_cost(const struct bench *bench);
/* These return NULL where there is none, and row_median() takes that. */
const struct row *bench_row(const struct bench *bench, const char *workload, const char *side);
const struct row *bench_best_peer(const struct bench *bench, const struct workload *workload);
const char *outcome_name(enum outcome outcome);

#endif /* BENCH_BENCH_H */
