// SPDX-License-Identifier: GPL-2.0
// selftest: each-kernel
/* Pages that are pinned, locked or held for I/O keep their frames. */
#include <sys/uio.h>

#include "lib/harness.h"

#define POOL	64
#define HELD	8

/* Passes other pages of the region through every frame that can be had. */
static void turn_the_pool_over(int fd)
{
	struct page *others = map_filled(fd, 3 * POOL, MAP_PRIVATE, MIXED(0x0f));

	/* If this has merged with the held pages' mapping, read-ahead would run on into them. */
	must(madvise(others, BYTES(3 * POOL), MADV_RANDOM));
	finish_background_work();
	if (!holds(others, 3 * POOL, MIXED(0x0f)))
		die("the other pages are wrong");
	unmap(others, 3 * POOL);
}

static bool stay_resident(int fd, struct page *pages)
{
	turn_the_pool_over(fd);
	advise(fd, pages, HELD, PAGEOUT);
	return count_in_state(fd, pages, HELD, VMPOLICY_PAGE_RESIDENT) == HELD;
}

static bool are_evicted_by_the_policy(int fd, struct page *pages)
{
	/* The tick finds that they are no longer held. */
	sleep_regions(tick_ms());
	turn_the_pool_over(fd);
	return count_in_state(fd, pages, HELD, VMPOLICY_PAGE_STORED) == HELD;
}

static struct page *map_stored(int fd, int kind)
{
	struct page *pages = map_filled(fd, HELD, kind, MIXED(1));

	set_pool_frames(POOL);
	/* It evicts whatever it may, however recently used. */
	set_policy(fd, "fifo");
	page_out(fd, pages, HELD);
	return pages;
}

/* The pipe refers to the frames themselves. Returns its reading end. */
static int hold_in_pipe(struct page *pages, size_t count)
{
	int ends[2];

	must(pipe(ends));
	must(fcntl(ends[0], F_SETPIPE_SZ, BYTES(count)));
	if (vmsplice(ends[1], &(struct iovec){ pages, BYTES(count) }, 1, 0) != (long)BYTES(count))
		die("vmsplice: %m");
	close(ends[1]);
	return ends[0];
}

static bool pipe_holds(int pipe, uint64_t tag)
{
	struct page copy[HELD];

	return read(pipe, copy, sizeof(copy)) == sizeof(copy) && holds(copy, HELD, tag);
}

STEPPED_FIXTURE(held);
FOR_SHARED_AND_PRIVATE(held);

VM_TEST(held, by_a_pin)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, variant->kind);

	advise(fd, pages, HELD, PIN);
	advise(fd, pages, HELD, PIN);
	EXPECT_EQ(HELD, count_flagged(fd, pages, HELD, VMPOLICY_PAGE_PINNED));
	EXPECT_EQ(HELD, stats_of(fd).pinned);
	EXPECT_EQ(HELD, counter("pinned_pages"));
	EXPECT_TRUE(stay_resident(fd, pages));
	EXPECT_TRUE(holds(pages, HELD, MIXED(1)));
	fill(pages, HELD, MIXED(2));

	/* Pins do not nest. */
	advise(fd, pages, HELD, UNPIN);
	EXPECT_EQ(0, counter("pinned_pages"));
	EXPECT_TRUE(are_evicted_by_the_policy(fd, pages));
	EXPECT_TRUE(holds(pages, HELD, MIXED(2)));
}

VM_TEST(held, by_a_pin_under_every_policy)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, variant->kind);
	struct page *others = map(fd, POOL + HELD, MAP_PRIVATE);

	advise(fd, pages, HELD, PIN);
	for (const char *const *policy = live_policies; *policy; policy++) {
		set_policy(fd, *policy);
		touch(others, POOL + HELD);
		EXPECT_EQ(HELD, count_in_state(fd, pages, HELD, VMPOLICY_PAGE_RESIDENT))
			TH_LOG("under %s", *policy);
	}
}

VM_TEST(held, by_mlock)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, variant->kind);

	must(mlock(pages, BYTES(HELD)));
	EXPECT_TRUE(stay_resident(fd, pages));
	EXPECT_GT(events("skipped_locked") + counter("locked_pages"), 0);
	fill(pages, HELD, MIXED(2));

	must(munlock(pages, BYTES(HELD)));
	EXPECT_TRUE(are_evicted_by_the_policy(fd, pages));
	EXPECT_EQ(0, counter("locked_pages"));
	EXPECT_TRUE(holds(pages, HELD, MIXED(2)));
}

VM_TEST(held, by_mlock_on_fault_and_map_locked)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, variant->kind);
	struct page *locked = map_at(NULL, fd, HELD, HELD, variant->kind | MAP_LOCKED);

	must(mlock2(pages, BYTES(HELD), MLOCK_ONFAULT));
	EXPECT_TRUE(holds(pages, HELD, MIXED(1)));
	EXPECT_TRUE(stay_resident(fd, pages));
	EXPECT_TRUE(stay_resident(fd, locked));
}

VM_TEST(held, for_io)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, variant->kind);
	int pipe = hold_in_pipe(pages, HELD);

	turn_the_pool_over(fd);
	advise(fd, pages, HELD, PAGEOUT);
	EXPECT_EQ(0, count_in_state(fd, pages, HELD, VMPOLICY_PAGE_STORED));
	EXPECT_GT(events("skipped_io"), 0);

	/* Still the same frames, so the pipe shows a later write. */
	fill(pages, HELD, MIXED(2));
	turn_the_pool_over(fd);
	EXPECT_TRUE(pipe_holds(pipe, MIXED(2)));
	EXPECT_TRUE(are_evicted_by_the_policy(fd, pages));
	EXPECT_TRUE(holds(pages, HELD, MIXED(2)));
}

VM_TEST(held, for_io_past_a_discard)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, variant->kind);
	int pipe = hold_in_pipe(pages, HELD);

	advise(fd, pages, HELD, DISCARD);
	EXPECT_TRUE(holds(pages, HELD, ZEROES));
	turn_the_pool_over(fd);
	EXPECT_TRUE(pipe_holds(pipe, MIXED(1)));
}

VM_TEST(held, for_io_past_the_end_of_the_region)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, variant->kind);
	int pipe = hold_in_pipe(pages, HELD);

	unmap(pages, HELD);
	close(fd);
	turn_the_pool_over(region_open());
	EXPECT_TRUE(pipe_holds(pipe, MIXED(1)));
}

static void *write_to_page(void *page)
{
	return (void *)(long)signal_on_write(page);
}

/* Steps the clock while a write waits for a frame. Returns its signal, and adds up the wait. */
static int signal_on_waiting_write(struct page *page, unsigned int *waited_ms)
{
	pthread_t thread = thread_start(write_to_page, page);
	void *signal;

	for (; pthread_tryjoin_np(thread, &signal); *waited_ms += 50) {
		usleep(10000);
		sleep_regions(50);
	}
	return (long)signal;
}

VM_TEST(held, frames_that_fill_the_pool_refuse_a_fault)
{
	unsigned int waited_ms = 0;
	int fd = region_open(), pipe;
	struct page *pages = map(fd, POOL + 1, variant->kind);

	set_pool_frames(POOL);
	set_parameters("allocation=none free_high=0 prefetch=0");
	fill(pages, POOL, MIXED(1));
	pipe = hold_in_pipe(pages, POOL);
	EXPECT_EQ(SIGBUS, signal_on_waiting_write(pages + POOL, &waited_ms));
	EXPECT_GT(waited_ms, 750);
	EXPECT_EQ(1, events("refused_pool_held"));
	EXPECT_EQ(POOL, counter("resident_pages"));

	close(pipe);
	EXPECT_EQ(0, signal_on_write(pages + POOL));
	EXPECT_TRUE(holds(pages, POOL, MIXED(1)));
}

VM_TEST(held, frames_of_a_neighbour_that_fill_the_pool_do_not_fail_a_read)
{
	struct page *own = map_stored(region_open(), variant->kind);
	struct page *pages = map(region_open(), POOL, variant->kind);

	set_parameters("allocation=none free_high=0 prefetch=0");
	fill(pages, POOL, MIXED(2));
	hold_in_pipe(pages, POOL);
	start_clock();
	EXPECT_EQ(0, signal_on_read(own));
	EXPECT_TRUE(holds(own, HELD, MIXED(1)));
}

VM_TEST(held, frames_that_fill_the_limit_leave_others_enough_for_one_instruction)
{
	int fd = region_open();
	struct page *pages = map(fd, POOL + HELD, variant->kind);

	set_setting(fd, LIMIT, .limit = POOL);
	must(mlock(pages, BYTES(POOL)));
	touch(pages + POOL, HELD);
	EXPECT_EQ(HELD, count_in_state(fd, pages + POOL, HELD, VMPOLICY_PAGE_RESIDENT));
}

STEPPED_FIXTURE(pin);

VM_TEST(pin, stops_at_half_the_pool)
{
	int fd = region_open(), other = region_open();
	struct page *pages = map(fd, POOL, MAP_SHARED);

	set_pool_frames(POOL);
	EXPECT_EQ(ENOMEM, try_advice(fd, pages, POOL / 2 + 1, PIN));
	advise(fd, pages, POOL, UNPIN);
	EXPECT_EQ(0, try_advice(fd, pages, POOL / 2, PIN));
	EXPECT_EQ(ENOMEM, try_advice(other, map(other, 1, MAP_SHARED), 1, PIN));
	EXPECT_EQ(POOL / 2, counter("pinned_pages"));
}

VM_TEST(pin, stops_at_the_regions_limit)
{
	int fd = region_open();

	set_setting(fd, LIMIT, .limit = POOL);
	EXPECT_EQ(ENOMEM, try_advice(fd, map(fd, POOL + 1, MAP_SHARED), POOL + 1, PIN));
}

VM_TEST(pin, ends_with_a_private_mapping)
{
	int fd = region_open();
	struct page *pages = map(fd, HELD, MAP_PRIVATE);

	advise(fd, pages, HELD, PIN);
	EXPECT_EQ(HELD, counter("resident_pages"));
	unmap(pages, HELD / 2);
	EXPECT_EQ(HELD / 2, counter("pinned_pages"));
}

VM_TEST(pin, mlock_in_one_process_holds_a_shared_page_for_all)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, MAP_SHARED);
	struct steps *steps = steps_new();
	pid_t child = child_fork();

	if (!child) {
		must(mlock(pages, BYTES(HELD)));
		step_announce(steps, 1);
		sleep_for_ever();
	}
	step_await(steps, 1);
	EXPECT_TRUE(stay_resident(fd, pages));
	EXPECT_TRUE(child_dies_when_killed(child));
	EXPECT_TRUE(are_evicted_by_the_policy(fd, pages));
}

VM_TEST_MAIN
