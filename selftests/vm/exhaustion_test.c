// SPDX-License-Identifier: GPL-2.0
// selftest: smp
/* With pool and store full, growth is refused and nothing that was written is lost. */
#include "lib/harness.h"

#define POOL	128
#define STORE	BYTES(512)
/* Far more than the two can hold. */
#define PLENTY	PAGES(16 * STORE)

static size_t exhaust(struct page *pages, uint64_t tag)
{
	size_t written;

	set_pool_frames(POOL);
	set_parameters("store_size=%zu", STORE);
	written = fill_until_sigbus(pages, PLENTY, tag);
	if (written == PLENTY)
		die("nothing is refused");
	return written;
}

static bool store_is_within_bounds(void)
{
	return counter("store_overdraft_bytes") <= BYTES(POOL) &&
	       counter("total_bytes") <= STORE + 2 * BYTES(POOL);
}

VM_FIXTURE(full);
FOR_SHARED_AND_PRIVATE(full);

VM_TEST(full, of_incompressible_pages_reads_all_of_them_back)
{
	struct page *pages = map(region_open(), PLENTY, variant->kind);
	size_t written = exhaust(pages, NOISE(1));

	EXPECT_GE(written, PAGES(STORE) * 3 / 4);
	EXPECT_LE(written, PAGES(STORE) + POOL);
	EXPECT_GT(events("refused_store_full"), 0);
	for (int lap = 0; lap < 2; lap++) {
		EXPECT_TRUE(holds(pages, written, NOISE(1)));
		EXPECT_TRUE(store_is_within_bounds());
	}
}

VM_TEST(full, recovers_when_pages_are_discarded)
{
	int fd = region_open();
	struct page *pages = map(fd, PLENTY, variant->kind);
	size_t written = exhaust(pages, NOISE(1));

	advise(fd, pages, written / 2, DISCARD);
	EXPECT_EQ(written / 4, fill_until_sigbus(pages + written, written / 4, NOISE(2)));
	EXPECT_TRUE(holds(pages + written / 2, written - written / 2, NOISE(1) + written / 2));
}

STEPPED_FIXTURE(store);

/* The clock stands still, so a refusal that waited for the give-up time would never come. */
VM_TEST(store, refuses_without_waiting_and_names_the_limit)
{
	struct page *pages = map(region_open(), PLENTY, MAP_SHARED);
	int log = log_open(), zero = must(open("/dev/zero", O_RDONLY));
	size_t written;

	/* An earlier test's refusal may have used up the log's line for this second. */
	sleep_regions(1000);
	written = exhaust(pages, NOISE(1));
	for (size_t i = 0; i < 100; i++)
		ASSERT_EQ(SIGBUS, signal_on_write(pages + written + i));
	EXPECT_EQ(EFAULT, error_of(read(zero, pages + PLENTY - 1, 1)));
	EXPECT_EQ(1, log_count(log, "store_size"));

	sleep_regions(999);
	EXPECT_EQ(SIGBUS, signal_on_write(pages + PLENTY - 1));
	EXPECT_EQ(0, log_count(log, "store_size"));
	sleep_regions(1);
	EXPECT_EQ(SIGBUS, signal_on_write(pages + PLENTY - 1));
	EXPECT_EQ(1, log_count(log, "store_size"));
}

VM_TEST(store, grows_on_when_its_size_is_raised)
{
	struct page *pages = map(region_open(), PLENTY, MAP_SHARED);
	size_t written = exhaust(pages, NOISE(1));

	set_parameters("store_size=%zu", 2 * STORE);
	EXPECT_EQ(POOL, fill_until_sigbus(pages + written, POOL, NOISE(1) + written));
	EXPECT_TRUE(holds(pages, written + POOL, NOISE(1)));
}

VM_TEST(store, is_overdrawn_to_read_pages_back)
{
	const size_t small = 2 * POOL;
	int fd = region_open();
	struct page *same = map_filled(fd, small, MAP_PRIVATE, SAME(1));
	struct page *noise = map(fd, PLENTY, MAP_PRIVATE);
	size_t written;

	/* Each of these takes a frame from a page that needs room, and frees none. */
	page_out(fd, same, small);
	written = exhaust(noise, NOISE(1));
	advise(fd, same, POOL / 2, PIN);
	EXPECT_TRUE(holds(same, small, SAME(1)));
	EXPECT_GT(events("store_overdrafts"), 0);
	EXPECT_GT(counter("store_overdraft_bytes"), 0);
	EXPECT_TRUE(store_is_within_bounds());
	EXPECT_TRUE(holds(noise, written, NOISE(1)));
}

VM_TEST(store, is_not_overdrawn_without_bound_by_rewriting)
{
	const size_t count = 2 * PAGES(STORE);
	struct page *pages = map_filled(region_open(), count, MAP_SHARED, SAME(1));
	size_t rewritten;

	set_pool_frames(POOL);
	set_parameters("store_size=%zu", STORE);
	rewritten = fill_until_sigbus(pages, count, NOISE(2));
	ASSERT_LT(rewritten, count);
	EXPECT_TRUE(store_is_within_bounds());

	EXPECT_TRUE(holds(pages, rewritten, NOISE(2)));
	EXPECT_TRUE(holds(pages + rewritten + 1, count - rewritten - 1, SAME(1) + rewritten + 1));
	EXPECT_TRUE(store_is_within_bounds());
}

VM_TEST(store, refuses_a_page_out_that_does_not_fit)
{
	int fd = region_open();
	struct page *pages;

	set_parameters("allocation=none store_size=%zu", BYTES(64));
	pages = map_filled(fd, 128, MAP_SHARED, NOISE(1));
	EXPECT_EQ(ENOSPC, try_advice(fd, pages, 128, PAGEOUT));
	EXPECT_EQ(0, events("store_overdrafts"));
	EXPECT_TRUE(holds(pages, 128, NOISE(1)));
}

VM_TEST(store, gives_up_kept_copies_before_it_refuses)
{
	const size_t count = PAGES(STORE) * 3 / 4;
	int fd = region_open();
	struct page *copied = map_filled(fd, count, MAP_PRIVATE, NOISE(1)), *pages;

	set_parameters("allocation=none store_size=%zu", 8 * STORE);
	page_out(fd, copied, count);
	touch(copied, count);
	ASSERT_GT(counter("kept_copies"), count / 2);
	set_parameters("store_size=%zu", STORE);

	pages = map_filled(fd, count / 2, MAP_PRIVATE, NOISE(2));
	page_out(fd, pages, count / 2);
	EXPECT_GT(events("copies_dropped"), 0);
	EXPECT_TRUE(holds(copied, count, NOISE(1)));
}

VM_TEST(store, gives_up_no_more_kept_copies_than_a_fault_needs)
{
	const size_t count = PAGES(STORE) * 2;
	int fd = region_open();
	struct page *copied, *pages;
	uint64_t kept;

	set_pool_frames(2 * count);
	set_parameters("allocation=none store_size=%zu", 8 * STORE);
	copied = map_filled(fd, count, MAP_PRIVATE, NOISE(1));
	page_out(fd, copied, count);
	touch(copied, count);
	kept = counter("kept_copies");
	ASSERT_GT(kept, count / 2);
	set_parameters("store_size=%zu",
		       counter("store_bytes") + counter("metadata_bytes") + BYTES(8));

	fd = region_open();
	set_setting(fd, LIMIT, .limit = 16);
	pages = map_filled(fd, 32, MAP_PRIVATE, NOISE(2));
	EXPECT_LT(counter("kept_copies"), kept);
	EXPECT_GT(counter("kept_copies"), kept / 2);
	EXPECT_TRUE(holds(pages, 32, NOISE(2)));
}

VM_TEST(store, full_does_not_keep_a_process_from_dying)
{
	struct steps *steps = steps_new();
	pid_t child = child_fork();

	start_clock();
	if (!child) {
		struct page *pages = map(region_open(), PLENTY, MAP_PRIVATE);
		size_t written = exhaust(pages, NOISE(1));

		step_announce(steps, 1);
		for (size_t i = 0; ; i++) {
			signal_on_write(pages + PLENTY - 1);
			peek(pages + i % written);
		}
	}
	step_await(steps, 1);
	EXPECT_TRUE(child_dies_when_killed(child));
}

VM_TEST(store, cap_stops_one_region)
{
	int fd = region_open();
	struct page *pages = map(fd, PLENTY, MAP_SHARED);
	size_t written;

	set_setting(fd, LIMIT, .limit = 32);
	set_setting(fd, STORE_CAP, .store_cap_bytes = BYTES(64));
	written = fill_until_sigbus(pages, PLENTY, NOISE(1));
	EXPECT_GE(written, 48);
	EXPECT_LE(written, 64 + 32 + 1);
	EXPECT_EQ(1, events("refused_store_cap"));
	EXPECT_EQ(0, events("refused_store_full"));
	EXPECT_TRUE(holds(pages, written, NOISE(1)));

	set_setting(fd, STORE_CAP, .store_cap_bytes = 0);
	EXPECT_EQ(64, fill_until_sigbus(pages + written, 64, NOISE(2)));
}

STEPPED_FIXTURE(hog);

#define HOT	32
/* The least room that a quota leaves above a working set. */
#define GROWTH	16
#define ROOM	(HOT / 8 + GROWTH)

static struct job *start_neighbour(void)
{
	struct job *neighbour;

	set_pool_frames(POOL);
	neighbour = job_start(.pages = HOT, .hot = HOT, .writes = true);
	run_jobs(tick_ms());
	return neighbour;
}

VM_TEST(hog, leaves_its_neighbour_the_working_set_and_room_to_grow)
{
	struct job *neighbour = start_neighbour();
	int hog = region_open();
	struct page *pages = map(hog, PLENTY, MAP_PRIVATE), *more;
	size_t written = exhaust(pages, NOISE(1));

	for (int lap = 0; lap < 6; lap++) {
		written += fill_until_sigbus(pages + written, PLENTY - written, NOISE(1));
		touch(pages, written);
		run_region(hog, tick_ms());
		run_jobs(tick_ms());
	}
	EXPECT_EQ(1 + 6, events("refused_store_full"));

	more = map_at(NULL, neighbour->fd, HOT, GROWTH, MAP_SHARED);
	EXPECT_EQ(GROWTH, fill_until_sigbus(more, GROWTH, NOISE(2)));
	EXPECT_TRUE(holds(more, GROWTH, NOISE(2)));
	EXPECT_EQ(0, stats_of(neighbour->fd).evictions);
	EXPECT_EQ(0, stats_of(neighbour->fd).suspensions);
	EXPECT_TRUE(job_stop(neighbour));
}

/* Fills a new region with up to `count` pages. Returns the most frames that it had. */
static size_t peak_of_hog(size_t count)
{
	int fd = region_open();
	struct page *pages = map(fd, count, MAP_SHARED);
	size_t peak;

	touch(pages, fill_until_sigbus(pages, count, NOISE(1)));
	peak = stats_of(fd).peak_resident;
	unmap(pages, count);
	close(fd);
	return peak;
}

VM_TEST(hog, does_not_raise_its_quota_into_its_neighbours_room)
{
	struct job *neighbour = start_neighbour();

	EXPECT_EQ(POOL - HOT - ROOM, peak_of_hog(4 * POOL));
	EXPECT_EQ(0, events("refused_store_full"));
	EXPECT_TRUE(job_stop(neighbour));
}

VM_TEST(hog, at_a_full_store_takes_the_free_frames_but_for_that_room)
{
	struct job *neighbour = start_neighbour();
	size_t peak;

	set_parameters("allocation=equal store_size=%zu", STORE);
	peak = peak_of_hog(PLENTY);
	EXPECT_EQ(POOL - HOT - ROOM, peak);
	EXPECT_EQ(1, events("refused_store_full"));
	EXPECT_TRUE(job_stop(neighbour));
}

VM_TEST(hog, leaves_room_for_a_newcomer)
{
	struct page *pages;

	exhaust(map(region_open(), PLENTY, MAP_PRIVATE), NOISE(1));
	pages = map(region_open(), 16, MAP_PRIVATE);
	EXPECT_EQ(16, fill_until_sigbus(pages, 16, NOISE(2)));
	EXPECT_TRUE(holds(pages, 16, NOISE(2)));
}

VM_TEST(hog, that_uses_up_the_overdraft_does_not_fail_a_neighbours_reads)
{
	const size_t count = 4 * PAGES(STORE);
	int fd = region_open();
	struct page *own = map_filled(fd, POOL, MAP_PRIVATE, NOISE(1));
	struct page *table = map_filled(region_open(), count, MAP_PRIVATE, SAME(2));
	size_t rewritten = 0;

	page_out(fd, own, POOL);
	set_pool_frames(POOL);
	set_parameters("store_size=%zu", STORE);
	/* A read is refused only after a wait. */
	start_clock();
	while (rewritten < count && !signal_on_read(table + rewritten) &&
	       fill_until_sigbus(table + rewritten, 1, NOISE(3) + rewritten))
		rewritten++;
	ASSERT_LT(rewritten, 2 * PAGES(STORE));

	for (size_t i = 0; i < POOL; i++)
		ASSERT_EQ(0, signal_on_read(own + i));
	/* Pages that it has written to need room as well, when it reads on. */
	for (size_t i = 0; i < POOL; i++) {
		ASSERT_TRUE(holds(own + i, 1, NOISE(1) + i));
		fill_until_sigbus(own + i, 1, NOISE(1) + i);
	}
	EXPECT_TRUE(holds(own, POOL, NOISE(1)));
}

VM_FIXTURE(sparse);

#define WRITERS	4

static void *write_a_share(void *pages)
{
	return (void *)fill_until_sigbus(pages, PAGES(STORE) / 2, NOISE(2));
}

VM_TEST(sparse, store_finds_room_for_threads_that_all_ask_at_once)
{
	int fd = region_open();
	struct page *pages = map(fd, 16 * PLENTY, MAP_PRIVATE | MAP_NORESERVE);
	pthread_t threads[WRITERS];
	size_t written;

	set_pool_frames(POOL);
	set_parameters("store_size=%zu", 8 * STORE);
	written = fill_until_sigbus(pages, 8 * PLENTY, TEXT(1));
	ASSERT_LT(written, 8 * PLENTY);
	for (size_t i = 0; i < written; i += 2)
		advise(fd, pages + i, 1, DISCARD);

	for (int i = 0; i < WRITERS; i++)
		threads[i] = thread_start(write_a_share, pages + (8 + i) * PLENTY);
	for (int i = 0; i < WRITERS; i++)
		EXPECT_EQ(PAGES(STORE) / 2, (size_t)thread_join(threads[i]));
}

VM_TEST_MAIN
