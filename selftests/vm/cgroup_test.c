// SPDX-License-Identifier: GPL-2.0
// selftest: smp
/* A cgroup is charged for a region's RAM, and its limits make the module compress. */
#include <sys/prctl.h>

#include "lib/harness.h"

#define COUNT		2048
#define MEMORY_MAX	BYTES(COUNT / 2)

static void undo_system_settings(void)
{
	cgroup_remove();
	swap_stop();
}

static uint64_t memory_current(void)
{
	return number_in_file(CGROUP "/memory.current", "");
}

static uint64_t oom_kills(void)
{
	return number_in_file(CGROUP "/memory.events", "oom_kill ");
}

/* Leaves a stopped child in the cgroup with the pages, which it checks when it is continued. */
static pid_t fork_holder(int fd, uint64_t tag)
{
	pid_t child;

	set_parameters("allocation=none");
	child = fork_into_cgroup(TIB);
	if (!child) {
		struct page *pages = map_filled(fd, COUNT, MAP_PRIVATE, tag);

		raise(SIGSTOP);
		_exit(!holds(pages, COUNT, tag));
	}
	child_await_stop(child);
	return child;
}

static bool finds_its_pages(pid_t holder)
{
	must(kill(holder, SIGCONT));
	return !child_wait(holder);
}

/* The process's page tables and stack are the rest of this line of memory.stat. */
static bool is_charged_for_the_module(void)
{
	long charged = cgroup_bytes("kernel") - cgroup_bytes("pagetables") -
		       cgroup_bytes("kernel_stack");
	long held = counter("total_bytes");

	return labs(charged - held) <= held / 10;
}

VM_FIXTURE_UNDOING(cgroup, undo_system_settings());
/*
 * These tests measure what reclaim has left, so the daemon must not clean pages meanwhile. One
 * more page for the store can add 64 to memory.current, since the kernel charges in batches.
 */
STEPPED_FIXTURE_UNDOING(quiet_cgroup, undo_system_settings());

/* The region is opened outside the cgroup, and a task outside it evicts the pages. */
VM_TEST(cgroup, is_charged_for_frames_and_store_even_after_compaction)
{
	int fd = region_open();
	pid_t child = fork_holder(fd, MIXED(1));

	EXPECT_TRUE(eventually(is_charged_for_the_module()));
	set_setting(fd, LIMIT, .limit = 32);
	EXPECT_LT(counter("total_bytes"), BYTES(COUNT) / 2);
	for (int i = 0; i < 3; i++)
		must(write_file("/proc/sys/vm/compact_memory", "1"));
	EXPECT_TRUE(eventually(is_charged_for_the_module()));
	EXPECT_TRUE(finds_its_pages(child));
}

VM_TEST(cgroup, at_memory_max_compresses_and_kills_nobody)
{
	pid_t child = fork_into_cgroup(MEMORY_MAX);

	if (!child) {
		struct page *pages = map_filled(region_open(), COUNT, MAP_PRIVATE, TEXT(1));

		EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
		fill(pages, COUNT, TEXT(2));
		EXPECT_TRUE(holds(pages, COUNT, TEXT(2)));
		EXPECT_LE(counter("total_bytes"), MEMORY_MAX + MEMORY_MAX / 10);
		_exit(0);
	}
	EXPECT_EQ(0, child_wait(child));
	EXPECT_EQ(0, oom_kills());
}

VM_TEST(quiet_cgroup, gives_ordinary_memory_the_frames_of_a_sleeper)
{
	pid_t holder = fork_holder(region_open(), TEXT(1)), child;

	must(write_file(CGROUP "/memory.max", "%lu", memory_current() + BYTES(64)));
	child = child_fork();
	if (!child) {
		cgroup_join(getpid());
		/* With huge pages, the cgroup is at times asked for twice as much. */
		must(prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0));
		fill(map_anonymous(COUNT / 4), COUNT / 4, NOISE(1));
		_exit(0);
	}
	EXPECT_EQ(0, child_wait(child));
	/* It has not been asked for everything. */
	EXPECT_GT(counter("resident_pages"), COUNT / 4);
	EXPECT_TRUE(finds_its_pages(holder));
	EXPECT_EQ(0, oom_kills());
}

VM_TEST(quiet_cgroup, comes_down_to_memory_high)
{
	pid_t child = fork_holder(region_open(), TEXT(1));

	must(write_file(CGROUP "/memory.high", "%lu", MEMORY_MAX));
	EXPECT_LE(memory_current(), MEMORY_MAX);
	EXPECT_TRUE(finds_its_pages(child));
}

/* The kernel reclaims for as long as it is told of progress, so a false report would never end. */
VM_TEST(quiet_cgroup, reports_no_progress_once_it_has_given_everything)
{
	int fd = region_open();
	pid_t child;

	set_setting(fd, OVERFLOW, .overflow = VMPOLICY_OVERFLOW_SYSTEM);
	child = fork_holder(fd, MIXED(1));
	for (int swapping = 0; swapping <= 1; swapping++) {
		uint64_t before = memory_current();

		if (swapping)
			swap_start();
		must(write_file(CGROUP "/memory.high", "0"));
		EXPECT_LT(memory_current(), before);
		EXPECT_EQ(EAGAIN, error_of(write_file(CGROUP "/memory.reclaim", "1G")));
	}
	must(write_file(CGROUP "/memory.high", "max"));
	EXPECT_TRUE(finds_its_pages(child));
}

VM_TEST(quiet_cgroup, gives_memory_reclaim_about_what_it_asks_for)
{
	pid_t child = fork_holder(region_open(), TEXT(1));
	uint64_t before = counter("total_bytes");

	EXPECT_EQ(0, error_of(write_file(CGROUP "/memory.reclaim", "%lu", BYTES(COUNT / 4))));
	EXPECT_LE(counter("total_bytes"), before - BYTES(COUNT / 5));
	EXPECT_GE(counter("total_bytes"), before - BYTES(COUNT / 2));
	EXPECT_TRUE(finds_its_pages(child));
}

/* The pages come back as fast as they go, so the cgroup's size says nothing about progress. */
VM_TEST(cgroup, takes_no_more_for_memory_reclaim_from_a_busy_program)
{
	struct steps *steps = steps_new();
	pid_t child;

	/* On one CPU, the program often runs in the middle of a scan. */
	run_on_cpu(0);
	set_parameters("allocation=none");
	child = fork_into_cgroup(TIB);
	if (!child) {
		struct page *pages = map_filled(region_open(), COUNT, MAP_PRIVATE, TEXT(1));

		step_announce(steps, 1);
		while (steps->reached < 2)
			touch(pages, COUNT);
		_exit(!holds(pages, COUNT, TEXT(1)));
	}
	step_await(steps, 1);
	for (int round = 0; round < 16; round++) {
		ASSERT_TRUE(eventually(counter("resident_pages") == COUNT));
		mark_events();
		EXPECT_EQ(0, error_of(write_file(CGROUP "/memory.reclaim", "%lu", BYTES(256))));
		EXPECT_LE(events("shrinker_pages"), 4 * 256);
	}
	step_announce(steps, 2);
	EXPECT_EQ(0, child_wait(child));
}

/* A scan takes one page from each region, and the copy of that page undoes part of the gain. */
VM_TEST(quiet_cgroup, adds_up_what_memory_reclaim_gains_from_small_regions)
{
	pid_t child = fork_into_cgroup(TIB);

	set_parameters("allocation=none min_frames=8");
	if (!child) {
		for (int i = 0; i < 128; i++)
			map_filled(region_open(), COUNT / 128, MAP_PRIVATE, TEXT(1));
		_exit(raise(SIGSTOP));
	}
	child_await_stop(child);
	EXPECT_EQ(0, error_of(write_file(CGROUP "/memory.reclaim", "%lu", BYTES(COUNT / 16))));
	EXPECT_LE(events("shrinker_pages"), COUNT / 4);
	EXPECT_TRUE(child_dies_when_killed(child));
}

VM_TEST(cgroup, leaves_another_cgroup_s_regions_alone)
{
	pid_t child = fork_holder(region_open(), TEXT(1));
	int outside = region_open();

	map_filled(outside, COUNT / 4, MAP_PRIVATE, TEXT(2));
	must(write_file(CGROUP "/memory.max", "%lu", MEMORY_MAX));
	EXPECT_EQ(0, stats_of(outside).evictions);
	EXPECT_TRUE(finds_its_pages(child));
}

VM_TEST(cgroup, kills_a_program_that_cannot_be_compressed_to_fit)
{
	pid_t child = fork_into_cgroup(MEMORY_MAX);

	if (!child) {
		map_filled(region_open(), COUNT, MAP_PRIVATE, NOISE(1));
		_exit(0);
	}
	EXPECT_EQ(-SIGKILL, child_wait(child));
	EXPECT_EQ(1, oom_kills());
}

VM_TEST(cgroup, with_swap_survives_a_limit_under_its_store)
{
	int fd = region_open();
	pid_t child;

	swap_start();
	set_setting(fd, OVERFLOW, .overflow = VMPOLICY_OVERFLOW_SYSTEM);
	child = fork_holder(fd, NOISE(1));
	set_setting(fd, LIMIT, .limit = 64);
	/* The pool has no frame to spare for the pages on their way. */
	set_pool_frames(64);
	must(write_file(CGROUP "/memory.max", "%lu", MEMORY_MAX));
	EXPECT_LE(counter("total_bytes"), MEMORY_MAX);
	EXPECT_TRUE(finds_its_pages(child));
	EXPECT_EQ(0, oom_kills());
}

VM_TEST(cgroup, that_may_not_swap_keeps_its_store_compressed)
{
	int fd = region_open();
	pid_t child;

	swap_start();
	set_setting(fd, OVERFLOW, .overflow = VMPOLICY_OVERFLOW_SYSTEM);
	child = fork_holder(fd, TEXT(1));
	must(write_file(CGROUP "/memory.swap.max", "0"));
	set_setting(fd, LIMIT, .limit = 32);
	EXPECT_EQ(EAGAIN, error_of(write_file(CGROUP "/memory.reclaim", "%lu", BYTES(COUNT))));
	EXPECT_EQ(0, events("pages_overflowed"));
	EXPECT_TRUE(finds_its_pages(child));
}

VM_TEST_MAIN
