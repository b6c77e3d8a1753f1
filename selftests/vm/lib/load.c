// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "load.h"
#include "module.h"

#define EVICTOR_PAGES	(TIGHT_POOL_FRAMES * 3 / 2)
#define EVICTOR_BURST	8
#define MIXER_THREADS	4

static void *evict_for_ever(void *argument)
{
	struct page *pages = argument;

	for (uint64_t lap = 0; ; lap++) {
		for (size_t i = 0; i < EVICTOR_PAGES; i++) {
			if (__atomic_fetch_add(pages[i].word, 1, __ATOMIC_RELAXED) != lap)
				die("the evicting thread lost a page");
			/* On a busy host, every TLB flush would wait for this thread's CPU. */
			if (lap && i % EVICTOR_BURST == 0)
				usleep(2000);
		}
	}
}

void start_eviction(int fd)
{
	uint64_t before = counter("evictions");

	set_pool_frames(TIGHT_POOL_FRAMES);
	/* A forked child would otherwise wait for its turn. */
	set_parameters("load_control=N");
	thread_start(evict_for_ever, map(fd, EVICTOR_PAGES, MAP_PRIVATE));
	if (!eventually(counter("evictions") > before))
		die("nothing is evicted");
}

struct share {
	struct mixer *mixer;
	pthread_t thread;
	size_t first;
};

struct mixer {
	struct page *pages;
	uint64_t *tags;
	size_t count;
	int threads;
	struct share shares[MIXER_THREADS];
	atomic_size_t accesses;
	atomic_bool stop;
};

static void *mix(void *argument)
{
	struct share *share = argument;
	struct mixer *mixer = share->mixer;
	uint64_t random = share->first << 32;

	for (uint32_t version = 1; !mixer->stop; version++) {
		/* The shares interleave, so that one batch of victims spans threads. */
		size_t i = random_below(&random, mixer->count / mixer->threads) * mixer->threads +
			   share->first;
		size_t action = random_below(&random, 4);

		if (action != 0 && !holds(mixer->pages + i, 1, mixer->tags[i]))
			die("a page changed under its thread");
		if (action < 2) {
			mixer->tags[i] = MIXED(version) + i;
			fill(mixer->pages + i, 1, mixer->tags[i]);
		}
		mixer->accesses++;
	}
	return NULL;
}

struct mixer *mixer_start(struct page *pages, size_t count, int threads)
{
	struct mixer *mixer = calloc(1, sizeof(*mixer));

	if (threads > MIXER_THREADS)
		die("a mixer has at most %d threads", MIXER_THREADS);
	mixer->pages = pages;
	mixer->count = count;
	mixer->threads = threads;
	mixer->tags = calloc(count, sizeof(*mixer->tags));
	fill(pages, count, MIXED(0));
	for (size_t i = 0; i < count; i++)
		mixer->tags[i] = MIXED(0) + i;
	for (int i = 0; i < threads; i++) {
		mixer->shares[i] = (struct share){ .mixer = mixer, .first = i };
		mixer->shares[i].thread = thread_start(mix, &mixer->shares[i]);
	}
	return mixer;
}

void mixer_await(struct mixer *mixer, size_t accesses)
{
	size_t goal = mixer->accesses + accesses;

	if (!eventually(mixer->accesses >= goal))
		die("the threads make no progress");
}

bool mixer_stop(struct mixer *mixer)
{
	bool intact = true;

	mixer->stop = true;
	for (int i = 0; i < mixer->threads; i++)
		thread_join(mixer->shares[i].thread);
	for (size_t i = 0; i < mixer->count && intact; i++)
		intact = holds(mixer->pages + i, 1, mixer->tags[i]);
	free(mixer->tags);
	free(mixer);
	return intact;
}

static bool work(struct worker *worker)
{
	struct page *pages = map_filled(worker->fd, worker->pages, MAP_SHARED, LAP_TAG);
	uint64_t random = 0;

	worker->filled = true;
	while (!worker->stop) {
		size_t hot = worker->hot;

		if (hot) {
			run_lap(pages, hot, worker->writes, worker->shuffled ? &random : NULL);
			worker->laps++;
		} else {
			/* A poll would give the region CPU time. */
			raise(SIGSTOP);
		}
	}
	return holds(pages, worker->pages, LAP_TAG);
}

struct worker *worker_start_as(const struct worker *plan)
{
	struct worker *worker = memcpy(shared_memory(sizeof(*plan)), plan, sizeof(*plan));
	pid_t child;

	worker->fd = region_open();
	child = child_fork();
	if (!child) {
		/* Other regions must be able to end before this process does. */
		close_range(STDERR_FILENO + 1, worker->fd - 1, 0);
		close_range(worker->fd + 1, ~0U, 0);
		_exit(!work(worker));
	}
	worker->pid = child;
	if (!eventually(worker->filled && (plan->hot || task_state(child) == 'T')))
		die("a worker does not fill its region");
	return worker;
}

void worker_loop_over(struct worker *worker, size_t hot)
{
	worker->hot = hot;
	if (hot)
		must(kill(worker->pid, SIGCONT));
	else if (!eventually(task_state(worker->pid) == 'T'))
		die("a worker does not go to sleep");
}

bool worker_advances(struct worker *worker, size_t laps)
{
	size_t goal = worker->laps + laps;

	return eventually(worker->laps >= goal);
}

static bool wake_to_end(pid_t pid)
{
	kill(pid, SIGCONT);
	return task_state(pid) == 'Z';
}

bool worker_stop(struct worker *worker)
{
	worker->stop = true;
	if (!eventually(wake_to_end(worker->pid)))
		die("a worker does not end");
	close(worker->fd);
	return child_wait(worker->pid) == 0;
}
