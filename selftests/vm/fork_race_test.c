// SPDX-License-Identifier: GPL-2.0
// selftest: smp each-kernel sanitizer
/* fork while pages are being written or held, and when the snapshot cannot be made. */
#include <sys/uio.h>

#include "lib/harness.h"

#define COUNT	32
#define WRITERS	2

/* A writer numbers its laps over pages that alternate between two mappings. */
struct writer {
	struct page *mappings[2];
	atomic_ulong laps;
	atomic_bool stop;
};

static volatile uint64_t *word_at(struct writer *writer, size_t step)
{
	return writer->mappings[step % 2][step / 2].word;
}

static void *write_laps(void *argument)
{
	struct writer *writer = argument;

	while (!writer->stop) {
		for (size_t step = 0; step < 2 * COUNT; step++)
			if ((*word_at(writer, step))++ != writer->laps)
				die("the parent lost a write");
		writer->laps++;
	}
	return NULL;
}

/* At any one moment the pages up to some step are one lap ahead of the rest. */
static bool shows_one_moment(struct writer *writer)
{
	uint64_t first = *word_at(writer, 0), previous = first;

	for (size_t step = 1; step < 2 * COUNT; step++) {
		uint64_t lap = *word_at(writer, step);

		if (lap > previous || lap + 1 < first) {
			note("step %zu is at lap %lu, the one before at %lu and the first at %lu",
			     step, lap, previous, first);
			return false;
		}
		previous = lap;
	}
	/* `laps` is ordinary memory, and part of the same moment. */
	return first - writer->laps <= 1;
}

VM_FIXTURE(atomic);

FIXTURE_VARIANT(atomic) {
	size_t pool;
};

FIXTURE_VARIANT_ADD(atomic, resident) { .pool = 1024 };
FIXTURE_VARIANT_ADD(atomic, evicting) { .pool = 96 };

VM_TEST(atomic, snapshot_of_threads_that_are_writing)
{
	struct writer writers[WRITERS] = {};
	pthread_t threads[WRITERS];
	int fd = region_open();

	set_pool_frames(variant->pool);
	set_parameters("load_control=N");
	for (int i = 0; i < WRITERS; i++) {
		writers[i].mappings[0] = map(fd, COUNT, MAP_PRIVATE);
		writers[i].mappings[1] = map(fd, COUNT, MAP_PRIVATE);
		threads[i] = thread_start(write_laps, &writers[i]);
	}
	ASSERT_TRUE(eventually(writers[0].laps && writers[1].laps));
	for (size_t round = 0; round < scaled(16) + 2; round++) {
		pid_t child = child_fork();

		if (!child)
			_exit(!shows_one_moment(&writers[0]) || !shows_one_moment(&writers[1]));
		ASSERT_EQ(0, child_wait(child));
	}
	for (int i = 0; i < WRITERS; i++) {
		writers[i].stop = true;
		thread_join(threads[i]);
	}
}

static void *fork_and_check(void *pages)
{
	for (size_t round = 0; round < scaled(8) + 1; round++) {
		pid_t child = child_fork();

		if (!child)
			_exit(!holds(pages, 4 * COUNT, MIXED(1)));
		if (child_wait(child))
			return NULL;
	}
	return pages;
}

VM_TEST(atomic, snapshots_by_two_threads_at_once)
{
	struct page *pages = map_filled(region_open(), 4 * COUNT, MAP_PRIVATE, MIXED(1));
	pthread_t other;

	set_pool_frames(variant->pool);
	set_parameters("load_control=N");
	other = thread_start(fork_and_check, pages);
	EXPECT_NE(NULL, fork_and_check(pages));
	EXPECT_NE(NULL, thread_join(other));
}

VM_FIXTURE(held);

VM_TEST(held, pages_are_copied_and_stay_the_parents)
{
	int fd = region_open(), ends[2];
	struct page *pages = map_filled(fd, 3, MAP_PRIVATE, TEXT(1)), piped;
	struct steps *steps = steps_new();
	pid_t child;

	advise(fd, pages, 1, PIN);
	must(mlock(pages + 1, BYTES(1)));
	must(pipe(ends));
	must(vmsplice(ends[1], &(struct iovec){ pages + 2, BYTES(1) }, 1, 0));
	child = child_fork();
	if (!child) {
		step_await(steps, 1);
		EXPECT_TRUE(holds(pages, 3, TEXT(1)));
		fill(pages, 3, TEXT(3));
		/* Neither pins nor locks are inherited. */
		EXPECT_EQ(0, private_stats_of(fd).pinned);
		page_out(fd, pages, 3);
		_exit(0);
	}
	fill(pages, 3, TEXT(2));
	step_announce(steps, 1);
	EXPECT_EQ(0, child_wait(child));
	EXPECT_EQ(1, stats_of(fd).pinned);
	EXPECT_TRUE(holds(pages, 3, TEXT(2)));
	must(read(ends[0], &piped, sizeof(piped)));
	EXPECT_TRUE(holds(&piped, 1, TEXT(2) + 2));
}

#define POOL	512

struct watch {
	int fd;
	atomic_bool stop;
};

static void *watch_the_pool(void *argument)
{
	struct watch *watch = argument;

	while (!watch->stop) {
		if (counter("resident_pages") > POOL)
			die("the pool holds more frames than it has");
		if (service_of(watch->fd).total.resident > POOL)
			die("the service holds more frames than the pool has");
	}
	return NULL;
}

VM_FIXTURE(orphans);

/* A page that its holder discards or writes to stays in RAM for the child. */
VM_TEST(orphans, never_take_a_full_pool_past_its_size)
{
	struct watch watch = {};
	pthread_t watcher;

	set_parameters("pool_size=%zu allocation=none free_high=0", BYTES(POOL));
	watch.fd = region_open();
	watcher = thread_start(watch_the_pool, &watch);
	for (size_t round = 0; round < scaled(32); round++) {
		struct page *pages = map_filled(watch.fd, POOL, MAP_PRIVATE, TEXT(1));
		pid_t child = child_fork();

		if (!child)
			sleep_for_ever();
		if (round % 2)
			fill(pages + POOL / 2, POOL / 2, TEXT(2));
		unmap(pages, POOL);
		EXPECT_GT(counter("orphan_pages"), 0);
		ASSERT_TRUE(child_dies_when_killed(child));
	}
	watch.stop = true;
	thread_join(watcher);
}

VM_FIXTURE(failed);

VM_TEST(failed, snapshot_gives_the_child_sigbus)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, COUNT, MAP_PRIVATE, TEXT(1));
	pid_t child;

	set_parameters("max_regions=1");
	child = child_fork();
	if (!child) {
		EXPECT_EQ(SIGBUS, signal_on_read(pages));
		EXPECT_EQ(SIGBUS, signal_on_write(pages + 1));
		/* Nothing that it does to the mapping reaches the parent's pages. */
		try_advice(fd, pages, COUNT, DISCARD);
		must(mprotect(pages + 4, BYTES(4), PROT_READ));
		unmap(pages + 16, 4);
		set_parameters("max_regions=10");
		child = child_fork();
		if (!child)
			_exit(signal_on_read(pages + 30));
		_exit(child_wait(child));
	}
	EXPECT_EQ(SIGBUS, child_wait(child));
	EXPECT_GE(events("refused_snapshot"), 3);
	EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
}

VM_TEST(failed, snapshot_in_a_full_store_shows_no_wrong_data)
{
	struct page *pages;
	size_t written;
	pid_t child;

	set_parameters("pool_size=%zu store_size=%zu load_control=N", BYTES(128), BYTES(128));
	pages = map(region_open(), 1024, MAP_PRIVATE);
	written = fill_until_sigbus(pages, 1024, NOISE(1));
	ASSERT_LT(written, 1024);
	child = child_fork();
	if (!child) {
		for (size_t i = 0; i < written; i++)
			if (signal_on_read(pages + i) != SIGBUS)
				ASSERT_TRUE(holds(pages + i, 1, NOISE(1) + i));
		fill_until_sigbus(pages, written, NOISE(2));
		_exit(0);
	}
	EXPECT_EQ(0, child_wait(child));
	EXPECT_TRUE(holds(pages, written, NOISE(1)));
}

VM_TEST_MAIN
