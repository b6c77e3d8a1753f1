// SPDX-License-Identifier: GPL-2.0
// selftest: smp sanitizer
/* The debugfs file that stops and advances the module's clocks. */
#include <sys/stat.h>

#include "lib/harness.h"

#define try_command(...) error_of(write_file(CLOCK_FILE, __VA_ARGS__))

VM_FIXTURE(running);

VM_TEST(running, clock_is_not_advanced)
{
	int log = log_open();

	EXPECT_EQ(EINVAL, try_command("advance 10"));
	EXPECT_EQ(1, log_count(log, "must be stopped"));
}

VM_TEST(running, clock_is_not_stopped_under_a_program)
{
	int log = log_open();

	region_open();
	EXPECT_EQ(EBUSY, try_command("stop"));
	EXPECT_EQ(1, log_count(log, "while there are regions"));
	EXPECT_EQ(EINVAL, try_command("advance 10"));
}

STEPPED_FIXTURE(stopped);

VM_TEST(stopped, clock_moves_for_the_regions_that_are_named)
{
	struct job *runs = job_start(.pages = 1), *sleeps = job_start(.pages = 1);

	/* With the newline that echo adds. */
	EXPECT_EQ(0, try_command("advance 150 %lu\n", runs->region));
	EXPECT_EQ(150, stats_of(runs->fd).virtual_time_ms);
	EXPECT_EQ(0, stats_of(sleeps->fd).virtual_time_ms);

	/* A region reads its clock at its tick. */
	run_region(sleeps->fd, tick_ms() - 1);
	EXPECT_EQ(0, stats_of(sleeps->fd).virtual_time_ms);
	run_region(sleeps->fd, 1);
	EXPECT_EQ(tick_ms(), stats_of(sleeps->fd).virtual_time_ms);
}

VM_TEST(stopped, clock_refuses_a_bad_command_whole)
{
	static const char *const commands[] = {
		"\n", "go", "stop now", "advance", "advance -1", "advance 1.5", "advance 4294967296",
		"advance 50 first",
	};
	struct job *job = job_start(.pages = 1);
	int log = log_open();

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		EXPECT_EQ(EINVAL, try_command("%s", commands[i]))
			TH_LOG("for '%s'", commands[i]);
		EXPECT_EQ(1, log_count(log, "advance"));
	}
	EXPECT_EQ(ESRCH, try_command("advance 50 %lu %lu", job->region, job->region + 1));
	EXPECT_EQ(ESRCH, try_command("advance 50 %lu", job->region - 1));
	sleep_regions(50);
	EXPECT_EQ(0, stats_of(job->fd).virtual_time_ms);
}

VM_TEST(stopped, clock_is_for_root_alone)
{
	struct stat file;

	must(stat(CLOCK_FILE, &file));
	EXPECT_EQ(0, file.st_uid);
	EXPECT_EQ((mode_t)(S_IFREG | 0200), file.st_mode);
}

VM_TEST(stopped, work_runs_once_the_clock_is_started)
{
	struct job *job = job_start(.pages = 8);

	set_setting(job->fd, SUSPENDED, .suspended = 1);
	EXPECT_EQ(8, stats_of(job->fd).resident);
	start_clock();
	EXPECT_TRUE(eventually(stats_of(job->fd).resident == 0));
}

VM_TEST(stopped, cpu_time_does_not_count_after_the_start_either)
{
	struct job *job = job_start(.pages = 8);
	double until = cpu_seconds() + 0.3, started;
	uint64_t counted_ms;

	while (cpu_seconds() < until)
		;
	started = cpu_seconds();
	start_clock();
	ASSERT_TRUE(eventually(counted_ms = stats_of(job->fd).virtual_time_ms));
	EXPECT_LE(counted_ms, (uint64_t)((cpu_seconds() - started) * 1000) + 1);
}

VM_TEST(stopped, regions_come_and_go_during_an_advance_that_is_killed)
{
	pid_t stepper;

	set_parameters("tick_ms=1");
	stepper = child_fork();
	if (!stepper) {
		for (;;)
			sleep_regions(UINT32_MAX);
	}
	for (size_t i = 0; i < scaled(200); i++) {
		int fd = region_open();
		struct page *pages;

		set_setting(fd, LIMIT, .limit = 8);
		pages = map_filled(fd, 16, MAP_SHARED, TEXT(i));
		ASSERT_TRUE(holds(pages, 16, TEXT(i)));
		unmap(pages, 16);
		close(fd);
	}
	EXPECT_TRUE(child_dies_when_killed(stepper));
}

VM_TEST_MAIN
