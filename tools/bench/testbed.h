/* SPDX-License-Identifier: GPL-2.0 */
/* The machine, set up for one run of one side: a cgroup, and swap or the module's parameters. */
#ifndef BENCH_TESTBED_H
#define BENCH_TESTBED_H

#include "bench/bench.h"
#include "bench/zram.h"

/* Every side is measured by this one ruler. */
struct reading {
	uint64_t total_bytes;
	uint64_t store_bytes, stored_pages;
	uint64_t metadata_bytes;	/* the module's, without the frame descriptors */
};

struct counters {
	uint64_t restored, compressed;
	uint64_t idle_ns;		/* of all CPUs */
};

struct testbed {
	const struct side *side;
	char cgroup[64];		/* empty until it is made */
	struct zram zram;
	size_t overrides;
	struct reading zswap_before;	/* what other programs have in zswap */
};

/* Before the first stage, and after the last. */
int testbed_init(void);
void testbed_exit(void);

/* What the kernel lacks for this side, or NULL. */
const char *testbed_missing_feature(const struct side *side);

/* Call stage_tear_down() whether this succeeds or not. @data is the most that will be paged. */
int testbed_set_up(struct testbed *testbed, const struct bench *bench, const struct side *side,
		   uint64_t limit, uint64_t data);
/* Kills what is left in the cgroup, and puts everything back. */
int testbed_tear_down(struct testbed *testbed);

/* Moves the caller into the cgroup. */
int testbed_enter(const struct testbed *testbed);
bool testbed_saw_oom_kill(const struct testbed *testbed);

/* meter.c */
struct reading meter_read(const struct testbed *testbed);
struct reading meter_read_zswap(void);
struct counters meter_count(const struct testbed *testbed);
/* The number after @name at the start of a line of a file in the cgroup; 0 without one. */
uint64_t meter_cgroup_field(const struct testbed *testbed, const char *file, const char *name);

#endif /* BENCH_TESTBED_H */
