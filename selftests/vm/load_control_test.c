// SPDX-License-Identifier: GPL-2.0
/* Regions whose working sets do not fit are suspended in turn. */
#include "lib/harness.h"

#define POOL	512
#define HOT	(POOL / 2)
#define REGIONS	3

static void configure(void)
{
	int slowness = on_debug_kernel() ? 3 : 1;

	set_pool_frames(POOL);
	set_parameters("tau_ms=%d tick_ms=%d turn_ms=%d", 400 * slowness, 10 * slowness,
		       400 * slowness);
	/* Thrashing on a slow machine is few faults a second. */
	set_parameters("pff_low=5 pff_high=20");
}

/* Whoever is suspended stays so. */
static void end_turns(void)
{
	set_parameters("turn_ms=3600000");
}

static bool is_suspended(struct worker *worker)
{
	return stats_of(worker->fd).state == VMPOLICY_SUSPENDED;
}

/* The laps that a worker with all the frames it needs makes in that much CPU time. */
static size_t laps_in(double seconds)
{
	struct worker *worker = worker_start(.pages = HOT, .hot = HOT, .shuffled = true);
	clockid_t clock;
	double start;
	size_t laps;

	clock_getcpuclockid(worker->pid, &clock);
	start = clock_seconds(clock);
	laps = worker->laps;
	while (clock_seconds(clock) < start + 0.2)
		usleep(20000);
	laps = (worker->laps - laps) * seconds / (clock_seconds(clock) - start);
	worker_stop(worker);
	return laps;
}

/*
 * Stops each worker as soon as it is done, and forgets it. Left open, its region
 * would count as asleep and keep an equal share, and the last worker would thrash.
 */
static bool stop_finished(struct worker **workers, uint64_t enough)
{
	bool all = true, cut_short = events("faults_major") >= enough;

	for (int i = 0; i < REGIONS; i++) {
		if (!workers[i])
			continue;
		if (workers[i]->laps < workers[i]->job && !cut_short)
			all = false;
		else if (worker_stop(workers[i]))
			workers[i] = NULL;
		else
			die("region %d has a wrong page", i);
	}
	return all;
}

/* Returns the major faults until each region has made that many laps, or until @enough. */
static uint64_t run_job(size_t laps, uint64_t enough)
{
	struct worker *workers[REGIONS];

	for (int i = 0; i < REGIONS; i++)
		workers[i] = worker_start(.pages = HOT, .shuffled = true, .job = laps);
	mark_events();
	for (int i = 0; i < REGIONS; i++)
		worker_loop_over(workers[i], HOT);
	if (!within(2 * PATIENCE_SECONDS, stop_finished(workers, enough)))
		die("a region does not finish its job");
	return events("faults_major");
}

VM_FIXTURE(load_control);

VM_TEST(load_control, saves_two_thirds_of_the_faults)
{
	uint64_t with, without;
	size_t laps;

	configure();
	/* A worker that thrashes on a slow machine must still reach all its pages in a window. */
	set_parameters("tau_ms=10000");
	laps = laps_in(on_debug_kernel() ? 3 : 1.2);
	with = run_job(laps, UINT64_MAX);
	EXPECT_GT(events("suspensions"), 0);

	set_parameters("load_control=N");
	/* Thrashing to the end can take minutes. */
	without = run_job(laps, 10 * with);
	EXPECT_EQ(0, events("suspensions"));
	TH_LOG("%lu major faults with load control, at least %lu without", with, without);
	EXPECT_LE(3 * with, without);
}

VM_TEST(load_control, regions_take_turns)
{
	struct worker *workers[REGIONS];

	configure();
	for (int i = 0; i < REGIONS; i++)
		workers[i] = worker_start(.pages = HOT, .hot = HOT, .shuffled = true);
	for (int i = 0; i < REGIONS; i++)
		EXPECT_TRUE(eventually(stats_of(workers[i]->fd).suspensions > 0));
	for (int i = 0; i < REGIONS; i++)
		EXPECT_TRUE(worker_advances(workers[i], 10));

	/* Once the working sets fit, all run. */
	for (int i = 0; i < REGIONS; i++)
		workers[i]->hot = HOT / 4;
	for (int i = 0; i < REGIONS; i++)
		EXPECT_TRUE(eventually(stats_of(workers[i]->fd).wss <= HOT / 3));
	EXPECT_TRUE(eventually(counter("suspended_regions") == 0));
}

VM_TEST(load_control, regions_advance_when_a_restore_outlasts_a_turn)
{
	struct worker *workers[REGIONS];
	size_t pages = scaled(2048);

	configure();
	set_pool_frames(pages * 3 / 2);
	set_parameters("load_control=N tau_ms=10000 tick_ms=10 turn_ms=10");
	for (int i = 0; i < REGIONS; i++)
		workers[i] = worker_start(.pages = pages, .shuffled = true);
	set_parameters("load_control=Y");
	for (int i = 0; i < REGIONS; i++)
		worker_loop_over(workers[i], pages);
	ASSERT_TRUE(eventually(events("suspensions") > REGIONS));
	for (int i = 0; i < REGIONS; i++)
		EXPECT_TRUE(worker_advances(workers[i], 10));
}

VM_TEST(load_control, suspends_the_lowest_priority_first)
{
	struct worker *workers[REGIONS];

	configure();
	set_parameters("load_control=N tau_ms=10000");
	for (int i = 0; i < REGIONS; i++) {
		workers[i] = worker_start(.pages = 200, .hot = 200, .shuffled = true);
		set_setting(workers[i]->fd, PRIORITY, .priority = i == 1 ? -100 : 100);
	}
	/* A region that has only just begun is spared. */
	set_parameters("turn_ms=200");
	usleep(200000);
	set_parameters("load_control=Y");
	ASSERT_TRUE(eventually(counter("suspended_regions") > 0));
	end_turns();
	EXPECT_FALSE(is_suspended(workers[0]));
	EXPECT_TRUE(is_suspended(workers[1]));
	EXPECT_FALSE(is_suspended(workers[2]));

	/* It does not wait for its turn when there is room. */
	EXPECT_TRUE(worker_stop(workers[0]));
	EXPECT_TRUE(worker_advances(workers[1], 2));
}

VM_TEST(load_control, turned_off_resumes_everyone)
{
	struct worker *workers[REGIONS];

	configure();
	set_parameters("tau_ms=10000");
	for (int i = 0; i < REGIONS; i++)
		workers[i] = worker_start(.pages = HOT, .hot = HOT, .shuffled = true);
	ASSERT_TRUE(eventually(counter("suspended_regions") > 0));
	end_turns();
	set_parameters("load_control=N");
	for (int i = 0; i < REGIONS; i++)
		EXPECT_TRUE(worker_advances(workers[i], 2));
}

VM_TEST(load_control, never_suspends_a_lone_region)
{
	struct worker *worker;

	configure();
	set_parameters("tau_ms=10000");
	/* A region that is open and unused is no company. */
	region_open();
	worker = worker_start(.pages = 2 * POOL, .hot = 2 * POOL, .shuffled = true);
	ASSERT_TRUE(eventually(stats_of(worker->fd).wss > POOL));
	EXPECT_TRUE(worker_advances(worker, scaled(6)));
	EXPECT_EQ(0, events("suspensions"));
}

VM_TEST(load_control, swaps_out_whole_and_pages_the_working_set_back_in)
{
	struct worker *worker;
	size_t laps;

	configure();
	set_parameters("allocation=none prefetch=0");
	worker = worker_start(.pages = 300, .hot = 100, .shuffled = true, .writes = true);
	ASSERT_TRUE(eventually(stats_of(worker->fd).wss <= 110));

	set_setting(worker->fd, SUSPENDED, .suspended = 1);
	EXPECT_TRUE(eventually(stats_of(worker->fd).resident == 0));
	EXPECT_STREQ("suspended", region_cell(stats_of(worker->fd).region, "state"));
	EXPECT_EQ(1, counter("suspended_regions"));
	laps = worker->laps;
	/* Longer than a turn: a region that is held does not get one. */
	set_parameters("turn_ms=10");
	usleep(300000);
	EXPECT_LE(worker->laps, laps + 1);

	set_setting(worker->fd, SUSPENDED, .suspended = 0);
	EXPECT_TRUE(worker_advances(worker, 20));
	EXPECT_LE(stats_of(worker->fd).faults_major, 10);
	EXPECT_LE(stats_of(worker->fd).resident, 110);
	EXPECT_TRUE(worker_stop(worker));
}

static void take_a_short_turn(struct worker *worker)
{
	set_setting(worker->fd, SUSPENDED, .suspended = 1);
	if (!eventually(stats_of(worker->fd).resident == 0))
		die("a suspended region keeps frames");
	set_setting(worker->fd, SUSPENDED, .suspended = 0);
	if (!worker_advances(worker, 2))
		die("a resumed region does not run");
	usleep(30000);
}

VM_TEST(load_control, short_turns_do_not_keep_old_pages_in_the_working_set)
{
	struct worker *worker;
	uint64_t end;

	set_pool_frames(POOL);
	set_parameters("tau_ms=300 tick_ms=10");
	worker = worker_start(.pages = 100, .hot = 100);
	worker->hot = 20;
	/* The window starts once the lap under way has ended and its uses are on record. */
	ASSERT_TRUE(worker_advances(worker, 2));
	take_a_short_turn(worker);
	end = stats_of(worker->fd).virtual_time_ms + 600;
	while (stats_of(worker->fd).virtual_time_ms < end)
		take_a_short_turn(worker);
	EXPECT_LE(stats_of(worker->fd).wss, 20);
}

VM_TEST_MAIN
