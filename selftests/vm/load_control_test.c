// SPDX-License-Identifier: GPL-2.0
/* Regions whose working sets do not fit are suspended in turn. */
#include <sys/param.h>

#include "lib/harness.h"

#define POOL	512
#define HOT	(POOL / 2)
#define REGIONS	3
#define TICK_MS	20
#define TURN_MS	400

static void configure(void)
{
	set_pool_frames(POOL);
	set_parameters("tau_ms=400 tick_ms=%d turn_ms=%d", TICK_MS, TURN_MS);
}

static void start_jobs(struct job **jobs, size_t hot)
{
	for (int i = 0; i < REGIONS; i++)
		jobs[i] = job_start(.pages = hot, .hot = hot, .shuffled = true);
}

static size_t fewest_laps(struct job **jobs)
{
	return MIN(jobs[0]->laps, MIN(jobs[1]->laps, jobs[2]->laps));
}

/* Ends each job once it has made that many laps. Returns the major faults of them all. */
static uint64_t major_faults_for(size_t laps)
{
	struct job *jobs[REGIONS];

	start_jobs(jobs, HOT);
	mark_events();
	for (size_t left = REGIONS, ticks = 0; left; ticks++) {
		if (ticks > REGIONS * laps)
			die("a region does not finish its job");
		run_jobs(TICK_MS);
		for (int i = 0; i < REGIONS; i++) {
			if (!jobs[i] || jobs[i]->laps < laps)
				continue;
			job_kill(jobs[i]);
			jobs[i] = NULL;
			left--;
		}
	}
	return events("faults_major");
}

STEPPED_FIXTURE(load_control);

VM_TEST(load_control, saves_two_thirds_of_the_faults)
{
	const size_t laps = 3 * TURN_MS / TICK_MS;
	uint64_t with, without;

	configure();
	with = major_faults_for(laps);
	EXPECT_GT(events("suspensions"), 0);

	set_parameters("load_control=N");
	without = major_faults_for(laps);
	EXPECT_EQ(0, events("suspensions"));
	TH_LOG("%lu major faults with load control, %lu without", with, without);
	EXPECT_LE(3 * with, without);
}

VM_TEST(load_control, waits_until_thrashing_has_lasted_an_eighth_of_a_turn)
{
	struct job *jobs[REGIONS];

	configure();
	set_parameters("load_control=N turn_ms=%d", 8 * 5 * TICK_MS);
	start_jobs(jobs, HOT);
	run_jobs(5 * TICK_MS);
	set_parameters("load_control=Y");
	run_jobs(5 * TICK_MS);
	EXPECT_EQ(0, events("suspensions"));
	run_jobs(TICK_MS);
	EXPECT_EQ(1, events("suspensions"));
}

VM_TEST(load_control, regions_take_turns)
{
	struct job *jobs[REGIONS];

	configure();
	start_jobs(jobs, HOT);
	run_jobs(REGIONS * TURN_MS);
	for (int i = 0; i < REGIONS; i++)
		EXPECT_GT(stats_of(jobs[i]->fd).suspensions, 0);
	for (int i = 0; i < REGIONS; i++)
		jobs[i]->laps = 0;
	run_jobs(REGIONS * TURN_MS);
	EXPECT_GE(fewest_laps(jobs), TURN_MS / TICK_MS - 1);

	/* Once the working sets fit, all run. */
	for (int i = 0; i < REGIONS; i++)
		jobs[i]->hot = HOT / 4;
	run_jobs(2 * REGIONS * TURN_MS);
	for (int i = 0; i < REGIONS; i++)
		EXPECT_EQ(HOT / 4, stats_of(jobs[i]->fd).wss);
	EXPECT_EQ(0, counter("suspended_regions"));
	for (int i = 0; i < REGIONS; i++)
		EXPECT_TRUE(job_stop(jobs[i]));
}

VM_TEST(load_control, suspends_the_lowest_priority_first)
{
	struct job *jobs[REGIONS];

	configure();
	start_jobs(jobs, 200);
	for (int i = 0; i < REGIONS; i++)
		set_setting(jobs[i]->fd, PRIORITY, .priority = i == 1 ? -100 : 100);
	run_jobs(TURN_MS);
	EXPECT_EQ(1, events("suspensions"));
	EXPECT_TRUE(job_is_suspended(jobs[1]));

	/* It does not wait for its turn when there is room. */
	EXPECT_TRUE(job_stop(jobs[0]));
	run_jobs(TICK_MS);
	EXPECT_TRUE(job_stop(jobs[1]));
}

/* These are the proportions of 40 MiB and 56 MiB in a pool of 64, with a request every 20 ms. */
VM_TEST(load_control, never_suspends_a_server_that_waits_for_requests)
{
	struct job *server, *batch;

	configure();
	set_pool_frames(128);
	server = job_start(.pages = 80, .hot = 80, .shuffled = true, .serves = true);
	batch = job_start(.pages = 112, .hot = 112, .shuffled = true);
	set_setting(server->fd, PRIORITY, .priority = -100);
	run_jobs(3 * TURN_MS);
	EXPECT_EQ(0, stats_of(server->fd).suspensions);
	EXPECT_GT(stats_of(batch->fd).suspensions, 0);
	EXPECT_GE(batch->laps, server->laps / 4);

	/* It is spared for its pauses, and for nothing else. */
	server->serves = false;
	EXPECT_TRUE(run_jobs_until(10 * TURN_MS, job_is_suspended(server)));
}

VM_TEST(load_control, turned_off_resumes_everyone)
{
	struct job *jobs[REGIONS];

	configure();
	start_jobs(jobs, HOT);
	ASSERT_TRUE(run_jobs_until(TURN_MS, counter("suspended_regions") > 0));
	set_parameters("load_control=N");
	EXPECT_EQ(0, counter("suspended_regions"));
	for (int i = 0; i < REGIONS; i++)
		EXPECT_TRUE(job_stop(jobs[i]));
}

VM_TEST(load_control, never_suspends_a_lone_region)
{
	struct job *job;

	configure();
	/* A region that is open and unused is no company. */
	region_open();
	job = job_start(.pages = 2 * POOL, .hot = 2 * POOL, .shuffled = true);
	run_jobs(TURN_MS / 2);
	EXPECT_GT(stats_of(job->fd).wss, POOL);
	EXPECT_EQ(0, events("suspensions"));
}

VM_TEST(load_control, swaps_out_whole_and_pages_the_working_set_back_in)
{
	struct job *job;

	configure();
	set_parameters("allocation=none prefetch=0");
	job = job_start(.pages = 300, .hot = 100, .writes = true);
	ASSERT_TRUE(run_jobs_until(2 * TURN_MS, stats_of(job->fd).wss == 100));

	set_setting(job->fd, SUSPENDED, .suspended = 1);
	finish_background_work();
	EXPECT_EQ(0, stats_of(job->fd).resident);
	EXPECT_STREQ("suspended", region_cell(job->region, "state"));
	EXPECT_EQ(1, counter("suspended_regions"));
	/* A region that its user holds does not get a turn. */
	run_jobs(3 * TURN_MS);
	EXPECT_TRUE(job_is_suspended(job));
	EXPECT_EQ(1, events("suspensions"));

	set_setting(job->fd, SUSPENDED, .suspended = 0);
	finish_background_work();
	EXPECT_EQ(100, stats_of(job->fd).resident);
	run_jobs(20 * TICK_MS);
	EXPECT_EQ(0, stats_of(job->fd).faults_major);
	EXPECT_EQ(100, stats_of(job->fd).resident);
	EXPECT_TRUE(job_stop(job));
}

VM_TEST(load_control, short_turns_do_not_keep_old_pages_in_the_working_set)
{
	struct job *job;

	configure();
	job = job_start(.pages = 100, .hot = 20);
	while (stats_of(job->fd).virtual_time_ms < 800) {
		set_setting(job->fd, SUSPENDED, .suspended = 1);
		finish_background_work();
		ASSERT_EQ(0, stats_of(job->fd).resident);
		set_setting(job->fd, SUSPENDED, .suspended = 0);
		run_jobs(2 * TICK_MS);
	}
	EXPECT_EQ(20, stats_of(job->fd).wss);
}

VM_TEST_MAIN
