/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Defines the benchmark, whose method is in Documentation/benchmarks.md. A workload is run
 * on a side, and the runs of one such pair make a row of the results.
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

/**
 * struct side - one way of paging that is measured
 * @name: its name in the results
 * @kind: what does the paging
 * @mglru: a peer runs with the multi-generational LRU
 * @policy: vmpolicy's replacement policy
 * @keep_copies: vmpolicy's parameter of that name
 */
struct side {
	char name[32];
	enum side_kind kind;
	bool mglru;
	char policy[VMPOLICY_NAME_LEN];
	bool keep_copies;
};

/* A workload's purpose decides which sides run it, and in how much RAM. */
enum purpose {
	FOR_PATTERNS,	/* one of the five in the geometric mean */
	FOR_COMPARISON,
	FOR_PROGRAMS,	/* also run without a limit, to find the time lost to paging */
	FOR_FITTING,	/* everything is resident */
	FOR_FORKING,	/* everything is resident, and the process forks once */
	FOR_SCALING,	/* vmpolicy beside itself */
	FOR_STORE,	/* everything is paged out */
};

struct run;

/**
 * struct workload - work that is timed on each side
 * @name: what users call it
 * @summary: one line for the help text
 * @purpose: what it is for
 * @drive: does the work and returns an exit status. It runs in a process of its own, so it
 *	need not free anything.
 * @program: the program that it needs, or NULL
 * @patterns: the access pattern of each process
 * @write_percent: the share of references that write
 * @processes: the number of processes; 0 means 1
 * @threads: the threads in each process; 0 means 1
 * @scale: a factor on the data and the limit; 0 means 1
 * @size: the bytes of data, if not the benchmark's
 */
struct workload {
	const char *name;
	const char *summary;
	enum purpose purpose;
	int (*drive)(struct run *run);
	const char *program;
	enum pattern patterns[2];
	unsigned int write_percent;
	unsigned int processes, threads, scale;
	uint64_t size;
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

/* These are the figures of one run. One that does not apply is NAN. */
enum figure {
	FIGURE_TIME_NS,
	FIGURE_BUSY_NS,		/* summed over all CPUs, so background work counts */
	FIGURE_RESTORED,
	FIGURE_COMPRESSED,
	FIGURE_MEDIAN_NS,	/* this and the next two are latencies of faults */
	FIGURE_P99_NS,
	FIGURE_WORST_NS,
	FIGURE_LIMIT_BYTES,
	FIGURE_PEAK_BYTES,
	FIGURE_STORE_PER_PAGE,	/* bytes for each stored page, at the end */
	FIGURE_METADATA_BYTES,	/* without the frame descriptors, at the end */
	FIGURES,
};

/**
 * struct measurement - the result of one run
 * @outcome: how it ended
 * @figures: its figures, by enum figure
 * @digest: the length and checksum of a program's output
 */
struct measurement {
	enum outcome outcome;
	double figures[FIGURES];
	uint64_t digest;
};

/**
 * struct row - the runs of one workload on one side
 * @workload: the workload
 * @side: the side
 * @runs: their results
 * @run_count: the number of @runs
 * @search_kills: OOM kills while @limit was being searched for
 * @limit: the side's pool_size or memory.max, in bytes
 */
struct row {
	const struct workload *workload;
	const struct side *side;
	struct measurement runs[MAX_RUNS];
	unsigned int run_count;
	unsigned int search_kills;
	uint64_t limit;
};

/**
 * struct bench - the options, the data and the results of a benchmark
 * @workloads: the workloads to run
 * @workload_count: the number of @workloads
 * @sides: the sides to run them on
 * @side_count: the number of @sides
 * @runs: the runs of each row
 * @size: bytes of data
 * @references: the references in each pattern
 * @budget: the peak RAM of each side, or 0 for what zram takes
 * @limit: pool_size and memory.max, in place of a budget; or 0
 * @timeout_ms: the longest that one run may take
 * @instructions: the clock counts instructions
 * @verbose: show each run on standard error
 * @data_path: the file or directory to take the corpus from, or NULL
 * @corpus: the file contents that are paged
 * @corpus_size: the size of @corpus, in whole pages' worth of bytes
 * @text: the corpus, made printable
 * @compressor: the compressor of every side
 * @scratch: the programs' temporary directory; empty until it is made
 * @rows: the results, one workload after another
 * @row_count: the number of @rows
 */
struct bench {
	const struct workload *workloads[MAX_WORKLOADS];
	size_t workload_count;
	struct side sides[MAX_SIDES];
	size_t side_count;
	uint64_t runs;
	uint64_t size;
	uint64_t references;
	uint64_t budget;
	uint64_t limit;
	uint64_t timeout_ms;
	bool instructions;
	bool verbose;

	const char *data_path;
	unsigned char *corpus;
	size_t corpus_size;
	char *text;
	char compressor[32];
	char scratch[64];

	struct row *rows;
	size_t row_count;
};

/**
 * side_is_peer() - ask whether a side is the kernel's own compressed paging
 * @side: the side
 *
 * Return: true for zram and zswap.
 */
static inline bool side_is_peer(const struct side *side)
{
	return side->kind == SIDE_ZRAM || side->kind == SIDE_ZSWAP;
}

/* This lists every workload, and ends with one that has no name. */
extern const struct workload bench_workloads[];

/**
 * corpus_load() - read the corpus, which the caller frees
 * @bench: the benchmark
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int corpus_load(struct bench *bench);

/**
 * bench_measure() - run every workload on its sides, and make the rows
 * @bench: the benchmark, whose rows the caller frees
 *
 * Call this after override_begin(). A signal that is caught stops the work.
 *
 * Return: 0, or EXIT_FAILURE. The cause has been printed, unless it was such a signal.
 */
int bench_measure(struct bench *bench);

/**
 * row_median() - take the median of a figure over the runs that succeeded
 * @row: the row, or NULL
 * @figure: which figure
 *
 * Return: the median, or NAN if there is no value.
 */
double row_median(const struct row *row, enum figure figure);

/**
 * row_spread() - measure how much a figure varies over the runs that succeeded
 * @row: the row
 * @figure: which figure
 *
 * Return: the highest less the lowest, as a share of the median; NAN with under two values.
 */
double row_spread(const struct row *row, enum figure figure);

/**
 * row_count_outcome() - count the runs that ended in one way
 * @row: the row
 * @outcome: the outcome
 *
 * Return: the count.
 */
unsigned int row_count_outcome(const struct row *row, enum outcome outcome);

/**
 * bench_cost() - choose the figure that rows are compared by
 * @bench: the benchmark
 *
 * Return: the elapsed time, or the CPUs' busy time if the clock counts instructions.
 */
enum figure bench_cost(const struct bench *bench);

/**
 * bench_row() - find a row
 * @bench: the benchmark
 * @workload: the workload's name
 * @side: the side's name
 *
 * Return: the row, or NULL.
 */
const struct row *bench_row(const struct bench *bench, const char *workload, const char *side);

/**
 * bench_best_peer() - find the peer with the least cost, or for FOR_STORE the smallest store
 * @bench: the benchmark
 * @workload: the workload
 *
 * Return: its row, or NULL if no peer finished.
 */
const struct row *bench_best_peer(const struct bench *bench, const struct workload *workload);

/**
 * outcome_name() - name an outcome
 * @outcome: the outcome
 *
 * Return: the name that the results show.
 */
const char *outcome_name(enum outcome outcome);

#endif /* BENCH_BENCH_H */
