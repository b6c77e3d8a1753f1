// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>

#include "stepping.h"
#include "task.h"

#define TICK_MS_FILE "/sys/module/vmpolicy/parameters/tick_ms"

static struct job *jobs;

void stop_clock(void)
{
	must(write_file(CLOCK_FILE, "stop"));
}

void start_clock(void)
{
	must(write_file(CLOCK_FILE, "start"));
}

void sleep_regions(unsigned int ms)
{
	must(write_file(CLOCK_FILE, "advance %u", ms));
}

void run_region(int fd, unsigned int ms)
{
	must(write_file(CLOCK_FILE, "advance %u %llu", ms, stats_of(fd).region));
}

unsigned int tick_ms(void)
{
	return number_in_file(TICK_MS_FILE, "");
}

/*
 * A region belongs to the first process that maps it, and load control suspends
 * no region for the sake of another of the same process. So a child maps it first.
 */
static struct page *map_after_a_child(int fd, size_t count)
{
	pid_t child = child_fork();
	struct page *pages;

	if (!child) {
		map(fd, count, MAP_SHARED);
		_exit(raise(SIGSTOP));
	}
	child_await_stop(child);
	pages = map(fd, count, MAP_SHARED);
	must(kill(child, SIGKILL));
	child_wait(child);
	return pages;
}

struct job *job_start_as(const struct job *plan)
{
	struct job *job = malloc(sizeof(*job)), **last = &jobs;

	*job = *plan;
	job->fd = plan->fd ?: region_open();
	job->region = stats_of(job->fd).region;
	job->memory = map_after_a_child(job->fd, job->pages);
	fill(job->memory, job->pages, LAP_TAG);
	while (*last)
		last = &(*last)->next;
	*last = job;
	return job;
}

bool job_is_suspended(const struct job *job)
{
	return stats_of(job->fd).state == VMPOLICY_SUSPENDED;
}

/* Gives `ms` of CPU time to the jobs that are running, to the servers only if `all` is set. */
static void advance_jobs(int clock, unsigned int ms, bool all)
{
	char command[256];
	int length = sprintf(command, "advance %u", ms);

	for (struct job *job = jobs; job; job = job->next)
		if (job->running && (all || !job->serves))
			length += sprintf(command + length, " %lu", job->region);
	must(write(clock, command, length));
}

static void run_tick(int clock, unsigned int ms)
{
	unsigned int serving_ms = 0;

	for (struct job *job = jobs; job; job = job->next) {
		job->running = job->hot && !job_is_suspended(job);
		if (!job->running)
			continue;
		run_lap(job->memory, job->hot, job->writes, job->shuffled ? &job->random : NULL);
		job->laps++;
		serving_ms = job->serves ? ms / 10 : serving_ms;
	}
	if (serving_ms)
		advance_jobs(clock, serving_ms, true);
	advance_jobs(clock, ms - serving_ms, false);
}

void run_jobs(unsigned int ms)
{
	int clock = must(open(CLOCK_FILE, O_WRONLY));
	unsigned int step = tick_ms();

	if (ms % step)
		die("%u ms is not a whole number of ticks", ms);
	/* A region that the test has just resumed cannot fault until it is restored. */
	finish_background_work();
	for (; ms; ms -= step)
		run_tick(clock, step);
	close(clock);
}

void job_kill(struct job *job)
{
	struct job **link = &jobs;

	while (*link != job)
		link = &(*link)->next;
	*link = job->next;
	unmap(job->memory, job->pages);
	close(job->fd);
	free(job);
}

bool job_stop(struct job *job)
{
	bool intact;

	finish_background_work();
	if (job_is_suspended(job))
		die("a suspended job cannot read its pages");
	intact = holds(job->memory, job->pages, LAP_TAG);
	job_kill(job);
	return intact;
}
