/* SPDX-License-Identifier: GPL-2.0 */
/* Work that goes on beside a test. All of it checks what it reads. */
#ifndef SELFTESTS_LOAD_H
#define SELFTESTS_LOAD_H

#include "region.h"
#include "task.h"

/* The pool that start_eviction() sets. */
#define TIGHT_POOL_FRAMES 96

/* Shrinks the pool and keeps it turning over from a thread, until the process ends. */
void start_eviction(int fd);

/* Threads that read and rewrite the pages of a range at random, each its own share. */
struct mixer;
struct mixer *mixer_start(struct page *pages, size_t count, int threads);
/* Returns when they have made that many more accesses. */
void mixer_await(struct mixer *mixer, size_t accesses);
/* Is every page as its thread last left it? */
bool mixer_stop(struct mixer *mixer);

/*
 * A process that fills a region of its own and then loops over the first `hot`
 * pages, or sleeps while that is zero. The test's process does not map the
 * region, so its CPU time is no part of the region's clock. A test that needs
 * no real process uses a job instead: see stepping.h.
 */
struct worker {
	size_t pages;
	atomic_size_t hot;
	bool shuffled;		/* picks pages at random, which defeats read-ahead */
	bool writes;

	int fd;
	pid_t pid;
	atomic_bool filled, stop;
	atomic_size_t laps;
};

/* worker_start(.pages = 512, .hot = 100) returns once the region is filled. */
#define worker_start(...) worker_start_as(&(struct worker){ __VA_ARGS__ })
struct worker *worker_start_as(const struct worker *plan);
void worker_loop_over(struct worker *worker, size_t hot);
bool worker_advances(struct worker *worker, size_t laps);
/* Ends it and closes its region. Were all its pages right? */
bool worker_stop(struct worker *worker);

#endif /* SELFTESTS_LOAD_H */
