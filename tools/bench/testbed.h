/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sets the machine up for one run of one side, with a cgroup and either swap or the
 * module's parameters, and measures what the side uses.
 */
#ifndef BENCH_TESTBED_H
#define BENCH_TESTBED_H

#include "bench/bench.h"
#include "bench/zram.h"

/**
 * struct reading - a side's RAM, measured in the same way for every side
 * @total_bytes: all of it, with the cgroup's memory, the store and its metadata
 * @store_bytes: the RAM that compressed data takes
 * @stored_pages: the pages in the store
 * @metadata_bytes: the module's metadata, without the frame descriptors
 */
struct reading {
	uint64_t total_bytes;
	uint64_t store_bytes, stored_pages;
	uint64_t metadata_bytes;
};

/**
 * struct counters - running totals, of which a run takes the difference
 * @restored: pages read back from the store
 * @compressed: pages given to the compressor
 * @idle_ns: the idle time of all CPUs
 */
struct counters {
	uint64_t restored, compressed;
	uint64_t idle_ns;
};

/**
 * struct testbed - what was set up for one run
 * @side: the side
 * @cgroup: the cgroup's path; empty until it is made
 * @zram: a peer's swap device
 * @overrides: the override_mark() to go back to
 * @zswap_before: what other programs had in zswap
 */
struct testbed {
	const struct side *side;
	char cgroup[64];
	struct zram zram;
	size_t overrides;
	struct reading zswap_before;
};

/**
 * testbed_init() - turn the memory controller on, before the first testbed
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int testbed_init(void);

/**
 * testbed_exit() - undo testbed_init(), and unload zram if the benchmark loaded it
 */
void testbed_exit(void);

/**
 * testbed_missing_feature() - check that the kernel can run a side, loading zram if need be
 * @side: the side
 *
 * Return: the name of what the kernel lacks, or NULL.
 */
const char *testbed_missing_feature(const struct side *side);

/**
 * testbed_set_up() - make the cgroup, and configure swap or the module
 * @testbed: the testbed
 * @bench: the benchmark
 * @side: the side
 * @limit: the side's pool_size or memory.max, in bytes
 * @data: the most bytes that will be paged
 *
 * Call testbed_tear_down() even if this fails.
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int testbed_set_up(struct testbed *testbed, const struct bench *bench, const struct side *side,
		   uint64_t limit, uint64_t data);

/**
 * testbed_tear_down() - kill what is left in the cgroup, and put everything back
 * @testbed: the testbed
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int testbed_tear_down(struct testbed *testbed);

/**
 * testbed_enter() - move the calling process into the cgroup
 * @testbed: the testbed
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int testbed_enter(const struct testbed *testbed);

/**
 * testbed_saw_oom_kill() - look for an OOM kill in the cgroup
 * @testbed: the testbed
 *
 * Return: true if there was one.
 */
bool testbed_saw_oom_kill(const struct testbed *testbed);

/**
 * meter_read() - measure the side's RAM
 * @testbed: the testbed
 *
 * Return: the reading. What cannot be read counts as zero.
 */
struct reading meter_read(const struct testbed *testbed);

/**
 * meter_read_zswap() - measure the whole machine's zswap
 *
 * Return: a reading with only store_bytes and stored_pages set.
 */
struct reading meter_read_zswap(void);

/**
 * meter_count() - read the side's paging counters and the CPUs' idle time
 * @testbed: the testbed
 *
 * Return: the totals so far.
 */
struct counters meter_count(const struct testbed *testbed);

/**
 * meter_cgroup_field() - read a number from one of the cgroup's files
 * @testbed: the testbed
 * @file: the file's name
 * @name: the word that starts the number's line
 *
 * Return: the number, or 0 if there is no such line.
 */
uint64_t meter_cgroup_field(const struct testbed *testbed, const char *file, const char *name);

#endif /* BENCH_TESTBED_H */
