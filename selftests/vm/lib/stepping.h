/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Tests on the module's stopped clock. No tick, balancer or daemon runs until
 * the test lets time pass, so every count is the same on any machine.
 */
#ifndef SELFTESTS_STEPPING_H
#define SELFTESTS_STEPPING_H

#include "module.h"
#include "region.h"

#define CLOCK_FILE DEBUGFS_DIR "/clock"

/* There must be no region yet. */
void stop_clock(void);
void start_clock(void);

/* Each of these returns when all the background work that fell due has ended. */
void sleep_regions(unsigned int ms);
/* The region of `fd` gets CPU time for as long. */
void run_region(int fd, unsigned int ms);

static inline void finish_background_work(void)
{
	sleep_regions(0);
}

/*
 * A model of a program, played by the test's own thread. It fills a region of
 * its own, and then makes one lap over the first `hot` pages in every tick. It
 * sleeps while `hot` is zero, and waits while its region is suspended.
 */
struct job {
	size_t pages, hot;
	bool shuffled;		/* picks pages at random, which defeats read-ahead */
	bool writes;
	bool serves;		/* has CPU time for only a tenth of each tick */
	int fd;			/* opened by job_start(), unless given */

	bool running;
	size_t laps;
	uint64_t region, random;
	struct page *memory;
	struct job *next;
};

/* job_start(.pages = 512, .hot = 100) fills the region, which takes no time. */
#define job_start(...) job_start_as(&(struct job){ __VA_ARGS__ })
struct job *job_start_as(const struct job *plan);
/* Runs all jobs for a whole number of ticks. */
void run_jobs(unsigned int ms);
/* Runs them a tick at a time until the condition holds. False if it takes over `ms`. */
#define run_jobs_until(ms, condition) ({					\
	unsigned int step = tick_ms(), spent = 0;				\
	bool met;								\
	for (; !(met = (condition)) && spent + step <= (ms); spent += step)	\
		run_jobs(step);							\
	met;									\
})
unsigned int tick_ms(void);
bool job_is_suspended(const struct job *job);
/* Ends it and closes its region. */
void job_kill(struct job *job);
/* The same for a job that is not suspended, which first reads its pages. Were all right? */
bool job_stop(struct job *job);

#endif /* SELFTESTS_STEPPING_H */
