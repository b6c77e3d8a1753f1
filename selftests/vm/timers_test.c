// SPDX-License-Identifier: GPL-2.0
// selftest: icount
/*
 * What a stopped clock cannot show: that the timers fire, that real CPU time is
 * counted, and what work costs. Here a nanosecond is an instruction, on any host.
 */
#include "lib/harness.h"

#define TAU_MS	20

/* The clock leaps while the guest waits for the host's files, so none is read in a test. */
static void __attribute__((constructor)) read_own_code(void)
{
	must(mlockall(MCL_CURRENT));
	must(munlockall());
}

static void shorten_window(void)
{
	set_parameters("tau_ms=%d tick_ms=4", TAU_MS);
}

static bool has_run_for(int fd, uint64_t ms)
{
	return stats_of(fd).virtual_time_ms >= ms;
}

VM_FIXTURE(timers);

VM_TEST(timers, size_the_resident_set_to_a_loop)
{
	struct worker *worker;

	shorten_window();
	worker = worker_start(.pages = 512, .hot = 100);
	EXPECT_TRUE(eventually(stats_of(worker->fd).wss == 100 &&
			       stats_of(worker->fd).resident <= 100 + 100 / 8 + 16));
	EXPECT_EQ(0, stats_of(worker->fd).faults_major);
	EXPECT_TRUE(worker_stop(worker));
}

VM_TEST(timers, find_a_stopped_process_idle_and_then_running_again)
{
	struct vmpolicy_stats before, after;
	struct worker *worker;

	shorten_window();
	set_parameters("idle_ms=3000 allocation=none");
	worker = worker_start(.pages = 200, .hot = 200);
	ASSERT_TRUE(eventually(has_run_for(worker->fd, 2 * TAU_MS)));
	worker_loop_over(worker, 0);
	usleep(100000);
	before = stats_of(worker->fd);
	EXPECT_EQ(VMPOLICY_RUNNING, before.state);

	sleep(3);
	after = stats_of(worker->fd);
	EXPECT_EQ(VMPOLICY_IDLE, after.state);
	EXPECT_EQ(before.virtual_time_ms, after.virtual_time_ms);
	EXPECT_EQ(200, after.wss);

	/* It runs only to stop again, without a fault. The slow tick of a dozing region sees that. */
	must(kill(worker->pid, SIGCONT));
	usleep(600000);
	EXPECT_EQ(VMPOLICY_RUNNING, stats_of(worker->fd).state);
	EXPECT_TRUE(worker_stop(worker));
}

static void *compute_for_50_ms(void *unused)
{
	while (clock_seconds(CLOCK_THREAD_CPUTIME_ID) < 0.05)
		;
	return unused;
}

VM_TEST(timers, count_the_cpu_time_of_a_thread_that_never_faults)
{
	int fd = region_open();
	double start = cpu_seconds();

	shorten_window();
	map_filled(fd, 1, MAP_SHARED, TEXT(1));
	thread_join(thread_start(compute_for_50_ms, NULL));
	usleep(100000);
	EXPECT_GE(stats_of(fd).virtual_time_ms, 50);
	EXPECT_LE(stats_of(fd).virtual_time_ms, (cpu_seconds() - start) * 1000 + 1);
}

VM_TEST(timers, let_regions_advance_when_a_restore_outlasts_a_turn)
{
	const size_t pages = 2048;
	struct worker *workers[3];

	set_pool_frames(pages * 3 / 2);
	set_parameters("load_control=N tau_ms=1000 tick_ms=10 turn_ms=10");
	for (size_t i = 0; i < ARRAY_SIZE(workers); i++)
		workers[i] = worker_start(.pages = pages, .shuffled = true);
	set_parameters("load_control=Y");
	for (size_t i = 0; i < ARRAY_SIZE(workers); i++)
		worker_loop_over(workers[i], pages);
	ASSERT_TRUE(eventually(events("suspensions") > ARRAY_SIZE(workers)));
	for (size_t i = 0; i < ARRAY_SIZE(workers); i++)
		EXPECT_TRUE(worker_advances(workers[i], 10));
}

/*
 * The server reads a few pages for each request, and then waits 20 ms for the next. On a
 * machine so slow that a request takes 32 ticks, it does compute without pause.
 */
VM_TEST(timers, tell_a_server_from_a_batch_job)
{
	const size_t pool = 1024, count = pool * 40 / 64;
	unsigned int seed = 1, tick_ms = 4;
	struct worker *batch;
	struct page *pages;
	double longest = 0;
	int fd;

	set_pool_frames(pool);
	set_parameters("tick_ms=%u turn_ms=100", tick_ms);
	batch = worker_start(.pages = pool * 56 / 64, .shuffled = true);
	fd = region_open();
	set_setting(fd, PRIORITY, .priority = -100);
	pages = map_filled(fd, count, MAP_PRIVATE, TEXT(1));
	for (int request = 0; request < 40; request++) {
		double start;

		/* Its first pauses come before it has any competition. */
		if (request == 10)
			worker_loop_over(batch, batch->pages);
		usleep(20000);
		start = wall_seconds();
		for (int i = 0; i < 8; i++)
			touch(pages + rand_r(&seed) % count, 1);
		if (wall_seconds() - start > longest)
			longest = wall_seconds() - start;
	}
	if (longest * 1000 >= 32 * tick_ms)
		SKIP(return, "a request took %.0f ms", longest * 1000);
	EXPECT_EQ(0, stats_of(fd).suspensions);

	/* It is spared for its pauses, and for nothing else. */
	for (double end = cpu_seconds() + 2; !stats_of(fd).suspensions && cpu_seconds() < end;)
		touch(pages, count);
	EXPECT_GT(stats_of(fd).suspensions, 0);
}

VM_TEST(timers, count_no_suspension_as_memory_pressure)
{
	struct worker *worker;
	uint64_t before;

	if (access("/proc/pressure/memory", R_OK))
		SKIP(return, "this kernel has no PSI");
	worker = worker_start(.pages = 64, .hot = 64);
	set_setting(worker->fd, SUSPENDED, .suspended = 1);
	ASSERT_TRUE(eventually(!stats_of(worker->fd).resident));
	before = number_in_file("/proc/pressure/memory", "total=");
	sleep(1);
	EXPECT_LT(number_in_file("/proc/pressure/memory", "total=") - before, 10000);
	set_setting(worker->fd, SUSPENDED, .suspended = 0);
	EXPECT_TRUE(worker_stop(worker));
}

VM_TEST(timers, measure_what_paging_costs)
{
	const size_t count = 512;
	int fd = region_open();
	struct page *pages;
	uint64_t before;
	double took;

	set_parameters("cleaning=demand");
	set_setting(fd, LIMIT, .limit = count / 4);
	pages = map_filled(fd, count, MAP_PRIVATE, TEXT(1));
	before = stats_of(fd).paging_ns;
	took = cpu_seconds();
	for (int lap = 0; lap < 4; lap++)
		touch(pages, count);
	took = (cpu_seconds() - took) * 1e9;
	/* The loop does nothing but fault, and the daemon does a little. */
	EXPECT_GT(stats_of(fd).paging_ns - before, (uint64_t)(took * 0.75));
	EXPECT_LT(stats_of(fd).paging_ns - before, (uint64_t)(took * 1.25));
}

STEPPED_FIXTURE(sparse);
FOR_SHARED_AND_PRIVATE(sparse);

VM_TEST(sparse, terabyte_costs_what_is_touched)
{
	/* This is a terabyte of the smallest pages. The bound on time needs that many. */
	const size_t count = 1UL << 28, stride = count / 100;
	double start = cpu_seconds();
	int fd = region_open();
	struct page *pages = map(fd, count, variant->kind | MAP_NORESERVE);
	pid_t child;

	for (size_t i = 0; i < 100; i++)
		fill(pages + i * stride, 1, TEXT(i));
	EXPECT_EQ(100, counter("resident_pages"));
	TH_LOG("100 pages have %lu bytes of metadata", counter("metadata_bytes"));
	EXPECT_LE(counter("metadata_bytes"), BYTES(100));

	child = child_fork();
	if (!child)
		_exit(!holds(pages + 99 * stride, 1, TEXT(99)));
	EXPECT_EQ(0, child_wait(child));
	advise(fd, pages, count, PAGEOUT);
	advise(fd, pages, count, WILLNEED);
	for (size_t i = 0; i < 100; i++)
		ASSERT_TRUE(holds(pages + i * stride, 1, TEXT(i)));
	EXPECT_EQ(ENOMEM, try_advice(fd, pages, count, PIN));
	advise(fd, pages, count, UNPIN);
	advise(fd, pages, count, DISCARD);
	EXPECT_EQ(0, stats_of(fd).touched);
	unmap(pages, count);
	/* A step for each page would take more than two instructions. */
	EXPECT_LT((size_t)((cpu_seconds() - start) * 1e9), 2 * count);
}

VM_TEST_MAIN
