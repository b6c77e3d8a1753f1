// SPDX-License-Identifier: GPL-2.0
/* Pages that go unused by the wall clock are compressed, and come back in bulk. */
#include "lib/harness.h"

#define IDLE_MS	4000
/* A page goes within a quarter of the wait after it has become idle. */
#define GONE_MS	(IDLE_MS * 5 / 4 + 500)
#define COUNT	1024

static struct job *start_sleeper(size_t pages)
{
	set_parameters("idle_ms=%d", IDLE_MS);
	return job_start(.pages = pages);
}

static uint64_t resident(const struct job *job)
{
	return stats_of(job->fd).resident;
}

/* Reads the first `count` pages in an order that read-ahead cannot follow. */
static bool wake(struct job *job, size_t count)
{
	for (size_t i = 0; i < count; i++)
		(void)*(volatile char *)&job->memory[(i * i + i) / 2 % count];
	return holds(job->memory, count, LAP_TAG);
}

STEPPED_FIXTURE(idle);

VM_TEST(idle, sleeper_holds_little_more_than_its_compressed_size_within_a_minute)
{
	size_t count = scaled(PAGES(40 * MIB));
	int fd = region_open();
	struct page *pages;

	set_pool_frames(2 * count);
	pages = map_filled(fd, count, MAP_PRIVATE, TEXT(1));
	sleep_regions(29000);
	EXPECT_EQ(count, stats_of(fd).resident);
	sleep_regions(31000);
	EXPECT_LE(counter("total_bytes"), counter("compressed_bytes") + MIB);
	EXPECT_EQ(count - stats_of(fd).resident, events("idle_evictions"));
	EXPECT_TRUE(holds(pages, count, TEXT(1)));
}

VM_TEST(idle, process_that_ticks_keeps_only_what_it_uses)
{
	struct job *job = start_sleeper(COUNT);

	for (int ms = 0; ms < 2 * GONE_MS; ms += 500) {
		ASSERT_TRUE(holds(job->memory, 100, LAP_TAG));
		run_region(job->fd, 1);
		sleep_regions(499);
	}
	EXPECT_EQ(100, resident(job));
	EXPECT_EQ(0, stats_of(job->fd).faults_major);
	EXPECT_TRUE(job_stop(job));
}

VM_TEST(idle, pages_that_do_not_compress_stay_and_are_tried_once)
{
	int fd = region_open();
	struct page *noise = map_filled(fd, 200, MAP_PRIVATE, NOISE(1));
	struct page *text = map_filled(fd, 200, MAP_PRIVATE, TEXT(1));

	set_parameters("idle_ms=%d", IDLE_MS);
	sleep_regions(4 * GONE_MS);
	EXPECT_EQ(200, stats_of(fd).resident);
	EXPECT_EQ(0, counter("incompressible_pages"));
	EXPECT_EQ(400, events("pages_compressed"));
	EXPECT_TRUE(holds(noise, 200, NOISE(1)));
	EXPECT_EQ(0, stats_of(fd).faults_major);
	EXPECT_TRUE(holds(text, 200, TEXT(1)));
}

VM_TEST(idle, minimum_and_pinned_pages_stay)
{
	struct job *guaranteed = start_sleeper(COUNT), *pinning = start_sleeper(COUNT);

	set_setting(guaranteed->fd, MINIMUM, .minimum = 300);
	must(vmpolicy_advise(pinning->fd, pinning->memory, BYTES(100), VMPOLICY_ADVISE_PIN));
	sleep_regions(GONE_MS);
	EXPECT_EQ(300, resident(guaranteed));
	EXPECT_EQ(100, resident(pinning));
}

VM_TEST(idle, other_allocations_leave_pages_alone)
{
	struct job *job;

	set_parameters("allocation=none");
	job = start_sleeper(COUNT);
	sleep_regions(4 * GONE_MS);
	EXPECT_EQ(COUNT, resident(job));
}

VM_TEST(idle, leaves_a_quarter_of_the_store_and_never_overflows)
{
	int fd = region_open();

	set_parameters("idle_ms=%d store_size=%zu", IDLE_MS, BYTES(256));
	set_setting(fd, OVERFLOW, .overflow = VMPOLICY_OVERFLOW_SYSTEM);
	map_filled(fd, 2 * COUNT, MAP_PRIVATE, TEXT(1));
	sleep_regions(2 * GONE_MS);
	EXPECT_GT(events("idle_evictions"), 0);
	EXPECT_GT(stats_of(fd).resident, 100);
	/* The rest of a refused batch stays in the buffer, where the daemon cleans it. */
	EXPECT_LE(counter("store_bytes") + counter("metadata_bytes"), BYTES(256 * 3 / 4 + 16));
	EXPECT_EQ(0, events("pages_overflowed"));
}

VM_TEST(idle, waking_restores_the_working_set_in_bulk)
{
	struct job *job = start_sleeper(COUNT);

	sleep_regions(GONE_MS);
	ASSERT_EQ(16, resident(job));
	EXPECT_TRUE(wake(job, COUNT));
	EXPECT_EQ(1, events("wakeups"));
	EXPECT_LE(stats_of(job->fd).faults_major, COUNT / 16);
}

VM_TEST(idle, waking_is_in_bulk_after_a_fork_and_under_a_budget_of_slowdown)
{
	int fd = region_open();
	struct job job = { .fd = fd };
	pid_t child;

	job.memory = map_filled(fd, COUNT, MAP_PRIVATE, LAP_TAG);
	child = child_fork();
	if (!child)
		_exit(0);
	child_wait(child);
	set_parameters("idle_ms=%d", IDLE_MS);
	set_setting(fd, SLOWDOWN, .slowdown_ppm = 100);
	for (int ms = 0; ms < 2 * GONE_MS; ms += 500) {
		run_region(fd, 10);
		sleep_regions(490);
	}
	ASSERT_EQ(16, resident(&job));
	EXPECT_TRUE(wake(&job, COUNT));
	EXPECT_LE(stats_of(fd).faults_major, COUNT / 16);
}

VM_TEST(idle, waking_leaves_what_was_outside_the_working_set)
{
	struct job *job = start_sleeper(COUNT);

	job->hot = COUNT / 4;
	run_jobs(3000);
	job->hot = 0;
	sleep_regions(GONE_MS);
	ASSERT_EQ(16, resident(job));
	/* The tick restores what the faults have not. */
	set_parameters("prefetch=0");
	EXPECT_TRUE(wake(job, 32));
	EXPECT_LT(resident(job), COUNT / 4);
	sleep_regions(tick_ms());
	EXPECT_GE(resident(job), COUNT / 4);
	EXPECT_LE(resident(job), COUNT / 4 + 16);
}

VM_TEST(idle, a_few_faults_are_no_waking)
{
	struct job *job = start_sleeper(COUNT);

	set_parameters("prefetch=0");
	sleep_regions(GONE_MS);
	EXPECT_TRUE(wake(job, 8));
	sleep_regions(tick_ms());
	EXPECT_EQ(16 + 8, resident(job));
}

VM_TEST(idle, pages_restored_in_vain_are_not_restored_again)
{
	struct job *job = start_sleeper(COUNT);

	for (int i = 0; i < 2; i++) {
		sleep_regions(8 * IDLE_MS);
		EXPECT_TRUE(wake(job, 128));
		sleep_regions(tick_ms());
	}
	EXPECT_EQ(2, events("wakeups"));
	EXPECT_LE(resident(job), 2 * 128);
}

VM_TEST(idle, service_that_wakes_at_intervals_learns_to_wait)
{
	struct job *job = start_sleeper(COUNT / 4);

	for (int i = 0; i < 6; i++) {
		sleep_regions(3 * IDLE_MS);
		EXPECT_TRUE(wake(job, job->pages));
	}
	EXPECT_EQ(2, events("wakeups"));
	/* Once it sleeps for good, it shrinks all the same. */
	sleep_regions(4 * GONE_MS);
	EXPECT_EQ(16, resident(job));
}

VM_TEST(idle, rates_of_a_sleeping_region_fall_to_zero)
{
	struct job *job = job_start(.pages = 200, .hot = 200, .shuffled = true);

	set_setting(job->fd, LIMIT, .limit = 100);
	run_jobs(500);
	ASSERT_GT(stats_of(job->fd).fault_rate, 0);
	ASSERT_GT(stats_of(job->fd).slowdown_ppm, 0);
	job->hot = 0;
	sleep_regions(3000);
	EXPECT_EQ(0, stats_of(job->fd).fault_rate);
	EXPECT_EQ(0, stats_of(job->fd).slowdown_ppm);
}

VM_TEST_MAIN
