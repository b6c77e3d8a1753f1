// SPDX-License-Identifier: GPL-2.0
/* The working set is measured in virtual time, and PFF sizes the resident set to it. */
#include "lib/harness.h"

#define SETTLING_MS	10000
#define TAU_MS		200
#define TICK_MS		10

static bool fits(const struct job *job)
{
	struct vmpolicy_stats stats = stats_of(job->fd);

	return stats.wss == job->hot && stats.resident <= job->hot + job->hot / 4 + 64 &&
	       stats.quota >= job->hot;
}

static bool settles(const struct job *job)
{
	return run_jobs_until(SETTLING_MS, fits(job));
}

static uint64_t major_faults_in(const struct job *job, unsigned int ms)
{
	uint64_t before = stats_of(job->fd).faults_major;

	run_jobs(ms);
	return stats_of(job->fd).faults_major - before;
}

static void shorten_window(void)
{
	set_parameters("tau_ms=%d tick_ms=%d", TAU_MS, TICK_MS);
}

STEPPED_FIXTURE(defaults);

VM_TEST(defaults, find_a_loop_of_100_pages_and_follow_it_as_it_grows)
{
	struct job *job;

	set_pool_frames(16384);
	job = job_start(.pages = 8192, .hot = 100);
	EXPECT_TRUE(settles(job));

	job->hot = 3000;
	EXPECT_TRUE(settles(job));
	EXPECT_GT(stats_of(job->fd).faults_major, 0);
	EXPECT_EQ(0, major_faults_in(job, 500));
	EXPECT_TRUE(job_stop(job));
}

VM_TEST(defaults, find_a_loop_of_3000_pages)
{
	struct job *job;

	set_pool_frames(16384);
	job = job_start(.pages = 8192, .hot = 3000);
	EXPECT_TRUE(settles(job));
	EXPECT_EQ(0, major_faults_in(job, 500));
	EXPECT_EQ(0, stats_of(job->fd).faults_major);
}

STEPPED_FIXTURE(pff);

VM_TEST(pff, moves_frames_between_regions)
{
	const size_t pool = 640, large = 400, small = 40;
	struct job *first, *second;

	shorten_window();
	set_pool_frames(pool);
	first = job_start(.pages = large, .hot = large);
	second = job_start(.pages = large, .hot = small);
	EXPECT_TRUE(run_jobs_until(SETTLING_MS, fits(first) && fits(second)));

	first->hot = small;
	second->hot = large;
	EXPECT_TRUE(run_jobs_until(SETTLING_MS, fits(first) && fits(second)));
	run_jobs(TAU_MS);
	EXPECT_EQ(0, major_faults_in(second, TAU_MS));
	EXPECT_LE(stats_of(first->fd).quota + stats_of(second->fd).quota, pool);
	EXPECT_TRUE(job_stop(first));
	EXPECT_TRUE(job_stop(second));
}

VM_TEST(pff, does_not_oscillate)
{
	struct job *job;

	shorten_window();
	job = job_start(.pages = 512, .hot = 200);
	ASSERT_TRUE(settles(job));
	EXPECT_EQ(0, major_faults_in(job, 5 * TAU_MS));
	EXPECT_TRUE(fits(job));
	EXPECT_EQ(200 + 200 / 8 + 16, stats_of(job->fd).quota);
}

/* 50 faults in a second, averaged over a quarter of the window, are just under 10 a second. */
VM_TEST(pff, a_long_window_does_not_hide_sparse_faults)
{
	int fd = region_open();
	struct page *pages = map(fd, 50, MAP_SHARED);

	set_parameters("tau_ms=20000 tick_ms=10");
	for (size_t i = 0; i < 50; i++) {
		peek(pages + i);
		run_region(fd, 20);
	}
	EXPECT_EQ(9, stats_of(fd).fault_rate);
}

STEPPED_FIXTURE(aging);

VM_TEST(aging, tells_hot_pages_from_cold)
{
	const unsigned int ms = 8 * TAU_MS;
	struct vmpolicy_scan cursor = {};
	struct vmpolicy_page pages[64];
	struct job *job;

	shorten_window();
	set_parameters("allocation=none");
	job = job_start(.pages = 64, .hot = 16);
	run_jobs(ms);
	ASSERT_EQ(64, vmpolicy_scan(job->fd, &cursor, pages, 64));
	for (size_t i = 0; i < 16; i++) {
		EXPECT_EQ(0xff, pages[i].age);
		EXPECT_LE(pages[i].idle_ms, TAU_MS / 2);
	}
	/* The first tick saw the others in use, from the filling. */
	for (size_t i = 16; i < 64; i++) {
		EXPECT_EQ(0, pages[i].age);
		EXPECT_EQ(ms - TICK_MS, pages[i].idle_ms);
	}
	EXPECT_EQ(events("ticks"), events("tlb_flushes"));
}

VM_TEST(aging, takes_a_sample_at_each_tick_only_while_many_pages_come_back)
{
	const size_t resident = 1024, ticks = 20, many = 32;
	int fd = region_open();
	struct page *pages = map(fd, resident + ticks * many, MAP_SHARED);

	set_parameters("allocation=none prefetch=0");
	fill(pages, resident, TEXT(1));
	run_region(fd, 2000);
	mark_events();
	/* First touches are no reason for a sample, however many. */
	for (size_t i = 0; i < ticks; i++) {
		fill(pages + resident + i * many, many, TEXT(1));
		page_out(fd, pages, 1);
		touch(pages, 1);
		run_region(fd, tick_ms());
	}
	EXPECT_LE(events("ticks"), ticks / 4);

	mark_events();
	for (size_t i = 0; i < ticks; i++) {
		page_out(fd, pages, resident / 4);
		touch(pages, resident / 4);
		run_region(fd, tick_ms());
	}
	EXPECT_EQ(ticks, events("ticks"));
}

VM_TEST(aging, shifts_in_the_reference_bits_as_in_the_textbook)
{
	static const char *const bits[] = { "101011", "110010", "110101", "100010", "011000" };
	static const uint8_t ages[] = { 0x78, 0xb0, 0x88, 0x20, 0x58, 0x28 };
	int fd = region_open();
	struct page *pages = map_filled(fd, 6, MAP_SHARED, TEXT(1));
	struct vmpolicy_scan cursor = {};
	struct vmpolicy_page states[6];

	/* A region that is being scanned is sampled at every tick. */
	must(vmpolicy_scan(fd, &cursor, states, 6));
	run_region(fd, 4 * tick_ms());
	for (size_t tick = 0; tick < ARRAY_SIZE(bits); tick++) {
		for (size_t i = 0; i < 6; i++)
			if (bits[tick][i] == '1')
				peek(pages + i);
		run_region(fd, tick_ms());
	}
	for (size_t i = 0; i < 6; i++)
		EXPECT_EQ(ages[i], state_of(fd, pages + i).age);
}

VM_TEST(aging, counts_pages_that_are_not_resident)
{
	int fd = region_open();

	/* The pages that were filled last must go before a sample dates their use. */
	set_parameters("tau_ms=500 drop_behind=N");
	set_setting(fd, LIMIT, .limit = 50);
	job_start(.fd = fd, .pages = 400, .hot = 200);
	run_jobs(500 - tick_ms());
	EXPECT_EQ(400, stats_of(fd).wss);
	run_jobs(tick_ms());
	EXPECT_EQ(200, stats_of(fd).wss);
	EXPECT_LE(stats_of(fd).peak_resident, 50);
}

VM_TEST(aging, stands_still_while_the_process_does_not_run)
{
	struct vmpolicy_stats stats;
	struct job *job;

	shorten_window();
	job = job_start(.pages = 200, .hot = 200);
	run_jobs(TAU_MS);
	sleep_regions(50 * TAU_MS);
	stats = stats_of(job->fd);
	EXPECT_EQ(TAU_MS, stats.virtual_time_ms);
	EXPECT_EQ(200, stats.wss);
	EXPECT_EQ(200, stats.resident);
}

VM_TEST(aging, has_a_window_for_each_region)
{
	struct job *brief, *lasting;
	int fd = region_open();

	set_parameters("tau_ms=3600000 tick_ms=10");
	set_setting(fd, TAU, .tau_ms = 100);
	lasting = job_start(.pages = 200, .hot = 20);
	brief = job_start(.fd = fd, .pages = 200, .hot = 20);
	EXPECT_TRUE(settles(brief));
	run_jobs(200);
	EXPECT_EQ(200, stats_of(lasting->fd).wss);
}

STEPPED_FIXTURE(idle);

VM_TEST(idle, region_has_not_run_for_over_idle_ms)
{
	struct job *job = job_start(.pages = 10, .hot = 10);

	set_parameters("idle_ms=5000");
	run_jobs(100);
	sleep_regions(5000);
	EXPECT_EQ(VMPOLICY_RUNNING, stats_of(job->fd).state);
	sleep_regions(1);
	EXPECT_EQ(VMPOLICY_IDLE, stats_of(job->fd).state);
	EXPECT_STREQ("idle", region_cell(job->region, "state"));

	/* Without a fault to tell of it, only the slow tick of a dozing region sees it run. */
	run_jobs(500);
	EXPECT_EQ(VMPOLICY_RUNNING, stats_of(job->fd).state);
}

VM_TEST(idle, region_gives_up_its_frames_first)
{
	struct job *idle, *busy, *newcomer;

	shorten_window();
	set_parameters("idle_ms=1000 load_control=N");
	set_pool_frames(640);
	idle = job_start(.pages = 250);
	busy = job_start(.pages = 200, .hot = 200);
	run_jobs(1000 + TICK_MS);
	ASSERT_EQ(VMPOLICY_IDLE, stats_of(idle->fd).state);

	newcomer = job_start(.pages = 300, .hot = 300);
	run_jobs(TAU_MS);
	EXPECT_EQ(0, major_faults_in(newcomer, TAU_MS));
	EXPECT_EQ(0, stats_of(busy->fd).faults_major);
	EXPECT_LE(stats_of(idle->fd).resident, 640 - 500);

	idle->hot = 10;
	run_jobs(500);
	EXPECT_EQ(VMPOLICY_RUNNING, stats_of(idle->fd).state);
	EXPECT_TRUE(job_stop(idle));
}

VM_TEST_MAIN
