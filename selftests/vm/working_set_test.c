// SPDX-License-Identifier: GPL-2.0
/* The working set is measured in virtual time, and PFF sizes the resident set to it. */
#include "lib/harness.h"

#define SETTLING_MS 10000

static bool fits(int fd, size_t hot)
{
	struct vmpolicy_stats stats = stats_of(fd);

	return stats.wss >= hot - hot / 10 && stats.wss <= hot + hot / 10 &&
	       stats.resident <= hot + hot / 4 + 64 && stats.quota >= hot;
}

/*
 * Settling has to compress about as many pages as the worker wrote. Where that
 * took over a second, as on a busy host, the deadline stretches to match.
 */
static bool settles(struct worker *worker)
{
	uint64_t start = stats_of(worker->fd).virtual_time_ms;
	double stretch = worker->fill_seconds > 1 ? worker->fill_seconds : 1;
	bool settled = eventually(fits(worker->fd, worker->hot));
	struct vmpolicy_stats stats = stats_of(worker->fd);

	note("looping over %zu pages: wss %llu, resident %llu after %llu ms of %.0f allowed",
	     worker->hot, stats.wss, stats.resident, stats.virtual_time_ms - start,
	     SETTLING_MS * stretch);
	return settled && stats.virtual_time_ms - start <= SETTLING_MS * stretch;
}

static bool runs_for(struct worker *worker, uint64_t ms)
{
	uint64_t until = stats_of(worker->fd).virtual_time_ms + ms;

	return eventually(stats_of(worker->fd).virtual_time_ms >= until);
}

VM_FIXTURE(defaults);

VM_TEST(defaults, find_a_loop_of_100_pages_and_follow_it_as_it_grows)
{
	struct worker *worker;

	set_parameters("pool_size=64M");
	worker = worker_start(.pages = scaled(8192), .hot = 100);
	EXPECT_TRUE(settles(worker));

	worker_loop_over(worker, scaled(3000));
	EXPECT_TRUE(settles(worker));
	EXPECT_GT(stats_of(worker->fd).faults_major, 0);
	EXPECT_TRUE(worker_stops_faulting(worker, 500));
	EXPECT_TRUE(worker_stop(worker));
}

VM_TEST(defaults, find_a_loop_of_3000_pages)
{
	struct worker *worker;

	set_parameters("pool_size=64M");
	worker = worker_start(.pages = scaled(8192), .hot = scaled(3000));
	EXPECT_TRUE(settles(worker));
	EXPECT_TRUE(worker_stops_faulting(worker, 500));
}

/* A shorter window, on a kernel that is fast enough for it. */
static uint64_t shorten_window(void)
{
	uint64_t tau_ms = on_debug_kernel() ? 600 : 200;

	set_parameters("tau_ms=%lu tick_ms=%lu", tau_ms, tau_ms / 20);
	return tau_ms;
}

VM_FIXTURE(pff);

VM_TEST(pff, moves_frames_between_regions)
{
	const size_t pool = 640, large = 400, small = 40;
	struct worker *first, *second;

	shorten_window();
	set_pool_frames(pool);
	first = worker_start(.pages = large, .hot = large);
	second = worker_start(.pages = large, .hot = small);
	EXPECT_TRUE(settles(first));
	EXPECT_TRUE(settles(second));

	worker_loop_over(first, small);
	worker_loop_over(second, large);
	EXPECT_TRUE(settles(first));
	EXPECT_TRUE(settles(second));
	EXPECT_TRUE(worker_stops_faulting(second, 200));
	EXPECT_LE(stats_of(first->fd).quota + stats_of(second->fd).quota, pool);
	EXPECT_TRUE(worker_stop(first));
	EXPECT_TRUE(worker_stop(second));
}

VM_TEST(pff, does_not_oscillate)
{
	uint64_t tau_ms = shorten_window(), faults;
	struct worker *worker = worker_start(.pages = 512, .hot = 200);

	ASSERT_TRUE(settles(worker));
	ASSERT_TRUE(worker_stops_faulting(worker, tau_ms));
	faults = stats_of(worker->fd).faults_major;
	ASSERT_TRUE(runs_for(worker, 4 * tau_ms));
	EXPECT_EQ(faults, stats_of(worker->fd).faults_major);
	EXPECT_TRUE(eventually(fits(worker->fd, 200)));
}

VM_FIXTURE(aging);

VM_TEST(aging, tells_hot_pages_from_cold)
{
	uint64_t tau_ms = shorten_window();
	struct vmpolicy_scan cursor = {};
	struct vmpolicy_page pages[64];
	struct worker *worker;

	set_parameters("allocation=none");
	worker = worker_start(.pages = 64, .hot = 16);
	ASSERT_TRUE(runs_for(worker, 2 * tau_ms));
	mark_events();
	ASSERT_TRUE(eventually(events("ticks") > 10));
	ASSERT_EQ(64, vmpolicy_scan(worker->fd, &cursor, pages, 64));
	for (size_t i = 0; i < 16; i++) {
		EXPECT_NE(0, pages[i].age);
		EXPECT_LT(pages[i].idle_ms, tau_ms);
	}
	for (size_t i = 16; i < 64; i++) {
		EXPECT_EQ(0, pages[i].age);
		EXPECT_GE(pages[i].idle_ms, tau_ms);
	}
	EXPECT_GT(events("tlb_flushes"), 0);
}

VM_TEST(aging, counts_pages_that_are_not_resident)
{
	const size_t hot = 200;
	struct worker *worker;
	int fd = region_open();

	set_parameters("tau_ms=%d", on_debug_kernel() ? 2000 : 500);
	set_setting(fd, LIMIT, .limit = 50);
	worker = worker_start(.fd = fd, .pages = 2 * hot, .hot = hot);
	ASSERT_TRUE(runs_for(worker, 100));
	EXPECT_TRUE(eventually(llabs((long long)(stats_of(fd).wss - hot)) <= (long long)hot / 10));
	EXPECT_LE(stats_of(fd).peak_resident, 50);
}

VM_TEST(aging, stands_still_while_the_process_does_not_run)
{
	uint64_t tau_ms = shorten_window();
	struct worker *worker = worker_start(.pages = 200, .hot = 200);
	struct vmpolicy_stats before, after;

	ASSERT_TRUE(runs_for(worker, tau_ms));
	worker_loop_over(worker, 0);
	before = stats_of(worker->fd);
	usleep(3 * tau_ms * 1000);
	after = stats_of(worker->fd);
	/* A last tick may still have been due. */
	EXPECT_LT(after.virtual_time_ms - before.virtual_time_ms, 2 * tau_ms);
	EXPECT_GE(after.wss, 180);
	EXPECT_EQ(200, after.resident);
}

VM_TEST(aging, has_a_window_for_each_region)
{
	struct worker *brief, *lasting;
	int fd = region_open();

	set_parameters("tau_ms=3600000 tick_ms=10");
	set_setting(fd, TAU, .tau_ms = 100);
	lasting = worker_start(.pages = 200, .hot = 20);
	brief = worker_start(.fd = fd, .pages = 200, .hot = 20);
	EXPECT_TRUE(settles(brief));
	EXPECT_TRUE(runs_for(lasting, 200));
	EXPECT_EQ(200, stats_of(lasting->fd).wss);
}

/* 50 faults, averaged over a quarter of the window, are just under 10 a second. */
VM_TEST(aging, a_long_window_does_not_hide_sparse_faults)
{
	struct page *pages;
	int fd;

	set_parameters("tau_ms=20000 tick_ms=10");
	fd = region_open();
	pages = map(fd, 50, MAP_SHARED);
	for (size_t i = 0; i < 50; i++) {
		double next = cpu_seconds() + 0.02;

		peek(pages + i);
		while (cpu_seconds() < next)
			;
	}
	EXPECT_GE(stats_of(fd).fault_rate, 5);
	EXPECT_LE(stats_of(fd).fault_rate, 10);
}

VM_TEST(aging, an_idle_region_gives_up_its_frames_first)
{
	struct worker *idle, *busy, *newcomer;

	shorten_window();
	set_parameters("idle_ms=1000 load_control=N");
	set_pool_frames(640);
	idle = worker_start(.pages = 250);
	busy = worker_start(.pages = 200, .hot = 200);
	ASSERT_TRUE(eventually(stats_of(idle->fd).state == VMPOLICY_IDLE));
	EXPECT_STREQ("idle", region_cell(stats_of(idle->fd).region, "state"));

	newcomer = worker_start(.pages = 300, .hot = 300);
	EXPECT_TRUE(worker_stops_faulting(newcomer, 200));
	EXPECT_TRUE(worker_stops_faulting(busy, 200));
	EXPECT_LE(stats_of(idle->fd).resident, 640 - 500);

	worker_loop_over(idle, 10);
	EXPECT_TRUE(eventually(stats_of(idle->fd).state == VMPOLICY_RUNNING));
	EXPECT_TRUE(worker_stop(idle));
}

VM_TEST_MAIN
