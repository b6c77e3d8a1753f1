// SPDX-License-Identifier: GPL-2.0
/* Read-ahead follows sequential and strided runs, and backs off from random access. */
#include "lib/harness.h"

#define COUNT	1024UL
#define POOL	(COUNT / 4)

static struct page *map_stored(int fd, int kind)
{
	struct page *pages;

	set_pool_frames(POOL);
	set_parameters("allocation=none");
	pages = map_filled(fd, COUNT, kind, MIXED(1));
	page_out(fd, pages, COUNT);
	mark_events();
	return pages;
}

/* Returns the major faults of a pass, which goes backwards if `stride` is negative. */
static uint64_t pass(const struct page *pages, long stride)
{
	uint64_t before = counter("faults_major");

	for (size_t i = stride > 0 ? 0 : COUNT - 1; i < COUNT; i += stride)
		if (!holds(pages + i, 1, MIXED(1) + i))
			die("a page that was read ahead is wrong");
	return counter("faults_major") - before;
}

static void read_at_random(const struct page *pages, size_t accesses)
{
	uint64_t random = 1;

	while (accesses--) {
		size_t i = random_below(&random, COUNT);

		if (peek(pages + i) != MIXED(1) + i)
			die("page %zu is wrong", i);
	}
}

STEPPED_FIXTURE(fetch);

VM_TEST(fetch, on_demand_faults_once_a_page)
{
	struct page *pages = map_stored(region_open(), MAP_SHARED);

	set_parameters("prefetch=0");
	EXPECT_EQ(COUNT, pass(pages, 1));
	EXPECT_EQ(0, events("readahead_pages"));
}

VM_TEST(fetch, sequential_takes_a_quarter_of_the_faults)
{
	int fd = region_open();
	uint64_t faults = pass(map_stored(fd, MAP_PRIVATE), 1);

	TH_LOG("%lu major faults for %lu pages", faults, COUNT);
	EXPECT_LE(faults, COUNT / 4);
	EXPECT_EQ(COUNT - faults, events("readahead_used"));
	EXPECT_EQ(faults + events("readahead_pages"), events("pages_restored"));
	EXPECT_EQ(events("readahead_pages"), stats_of(fd).readahead_pages);
	EXPECT_EQ(events("readahead_used"), stats_of(fd).readahead_used);
}

VM_TEST(fetch, long_runs_are_mapped_without_a_fault_each)
{
	struct page *pages = map_stored(region_open(), MAP_PRIVATE);
	uint64_t faults = pass(pages, 1);

	EXPECT_LE(events("faults_minor"), faults + 8);
}

VM_TEST(fetch, write_to_a_page_that_was_mapped_ahead_is_kept)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, MAP_PRIVATE);

	for (size_t i = 0; i < COUNT; i++) {
		peek(pages + i);
		fill(pages + i, 1, TEXT(2) + i);
	}
	EXPECT_TRUE(holds_for_good(fd, pages, COUNT, TEXT(2)));
}

VM_TEST(fetch, pages_mapped_ahead_join_the_working_set_only_when_touched)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, MAP_PRIVATE);

	run_region(fd, 3000);
	advise(fd, pages, COUNT, SEQUENTIAL);
	peek(pages);
	ASSERT_GT(count_in_state(fd, pages, COUNT, VMPOLICY_PAGE_RESIDENT), 8);
	run_region(fd, 600);
	EXPECT_EQ(1, stats_of(fd).wss);
}

VM_TEST(fetch, pages_mapped_ahead_do_not_hide_a_loop_from_the_policy)
{
	struct page *pages;

	set_parameters("policy=adaptive drop_behind=N");
	pages = map_stored(region_open(), MAP_PRIVATE);
	set_pool_frames(COUNT * 3 / 4);
	for (int lap = 0; lap < 6; lap++) {
		mark_events();
		pass(pages, 1);
	}
	EXPECT_LT(events("pages_restored"), COUNT / 2);
}

/* Returns how many pages of a hot set that fits are still in RAM after a scan of the rest. */
static size_t hot_pages_after_a_scan(void)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, MAP_PRIVATE);
	const size_t hot = POOL / 4;

	set_parameters("prefetch=0");
	touch(pages + COUNT - POOL, POOL);
	touch(pages, hot);
	set_parameters("prefetch=16");
	if (!holds(pages + hot, POOL + POOL / 4, MIXED(1) + hot))
		die("a page of the scan is wrong");
	return hot - count_in_state(fd, pages, hot, VMPOLICY_PAGE_STORED);
}

VM_TEST(fetch, long_scan_leaves_the_hot_pages_resident)
{
	EXPECT_GE(hot_pages_after_a_scan(), POOL / 4 * 3 / 4);
	EXPECT_GT(events("dropped_behind"), POOL / 2);
}

VM_TEST(fetch, long_scan_replaces_them_on_request)
{
	set_parameters("drop_behind=N");
	EXPECT_LE(hot_pages_after_a_scan(), POOL / 4 / 4);
	EXPECT_EQ(0, events("dropped_behind"));
}

VM_TEST(fetch, loop_that_fits_becomes_resident_in_a_full_region)
{
	struct page *pages = map_stored(region_open(), MAP_PRIVATE);

	set_pool_frames(COUNT / 2);
	touch(pages + COUNT / 2, COUNT / 2);
	mark_events();
	for (int lap = 0; lap < 32; lap++)
		ASSERT_TRUE(holds(pages, COUNT * 3 / 8, MIXED(1)));
	EXPECT_LT(events("pages_restored"), 3 * COUNT);
	mark_events();
	touch(pages, COUNT * 3 / 8);
	EXPECT_EQ(0, events("pages_restored"));
}

VM_TEST(fetch, debugger_reads_ahead_in_a_mapping_without_access)
{
	int memory = must(open("/proc/self/mem", O_RDONLY));
	struct page *ordinary = map_anonymous(1), *pages, page;

	must(mprotect(ordinary, BYTES(1), PROT_NONE));
	if (pread(memory, &page, BYTES(1), (off_t)ordinary) < 0 && errno == EIO)
		SKIP(return, "this kernel lets only a tracer override a mapping's protection");

	pages = map_stored(region_open(), MAP_PRIVATE);
	must(mprotect(pages, BYTES(COUNT), PROT_NONE));
	for (size_t i = 0; i < 128; i++) {
		ASSERT_EQ(BYTES(1), pread(memory, &page, BYTES(1), (off_t)(pages + i)));
		ASSERT_TRUE(holds(&page, 1, MIXED(1) + i));
	}
	must(mprotect(pages, BYTES(COUNT), PROT_READ));
	EXPECT_TRUE(holds(pages, COUNT, MIXED(1)));
}

VM_TEST(fetch, strided_takes_a_quarter_of_the_faults)
{
	struct page *pages = map_stored(region_open(), MAP_SHARED);

	EXPECT_LE(pass(pages, 3), COUNT / 3 / 4);
	EXPECT_LE(events("pages_restored"), COUNT / 3 + 32);
}

VM_TEST(fetch, backwards_takes_a_quarter_of_the_faults)
{
	EXPECT_LE(pass(map_stored(region_open(), MAP_SHARED), -1), COUNT / 4);
}

VM_TEST(fetch, random_wastes_under_5_percent)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, MAP_SHARED);

	/* Open the window first, so that it has to close. */
	touch(pages, 64);
	read_at_random(pages, 2 * COUNT);
	page_out(fd, pages, COUNT);
	TH_LOG("%lu of %lu restored pages were unused read-ahead", events("readahead_unused"),
	       events("pages_restored"));
	EXPECT_GT(events("pages_restored"), COUNT);
	EXPECT_LT(20 * events("readahead_unused"), events("pages_restored"));
	EXPECT_EQ(events("readahead_pages"), events("readahead_used") + events("readahead_unused"));
}

VM_TEST(fetch, pages_read_ahead_in_vain_are_counted)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, MAP_SHARED);
	size_t touched = 0, ahead;

	while (!(ahead = count_in_state(fd, pages + touched, 64, VMPOLICY_PAGE_BUFFERED))) {
		ASSERT_LT(touched, 32);
		peek(pages + touched++);
	}
	EXPECT_EQ(ahead, counter("buffered_pages"));
	page_out(fd, pages, COUNT);
	EXPECT_EQ(ahead, events("readahead_unused"));
	EXPECT_EQ(ahead, stats_of(fd).readahead_unused);
}

VM_TEST(fetch, keeps_to_the_regions_window)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, MAP_SHARED);
	uint64_t faults;

	set_setting(fd, PREFETCH, .prefetch = 1);
	faults = pass(pages, 1);
	EXPECT_GE(faults, COUNT / 2);
	EXPECT_LT(faults, COUNT);
}

VM_TEST(fetch, advice_sets_it_for_a_range)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, MAP_SHARED);

	advise(fd, pages, COUNT, SEQUENTIAL);
	peek(pages);
	EXPECT_GT(events("readahead_pages"), 0);

	page_out(fd, pages, COUNT);
	advise(fd, pages, 128, RANDOM);
	mark_events();
	touch(pages, 64);
	EXPECT_EQ(0, events("readahead_pages"));

	advise(fd, pages + 64, 64, NORMAL);
	touch(pages + 64, 64);
	EXPECT_GT(events("readahead_pages"), 0);
}

VM_TEST(fetch, madvise_sets_it_for_the_mapping)
{
	struct page *pages = map_stored(region_open(), MAP_PRIVATE);

	must(madvise(pages, BYTES(64), MADV_RANDOM));
	must(madvise(pages + 128, BYTES(64), MADV_SEQUENTIAL));
	touch(pages, 64);
	EXPECT_EQ(0, events("readahead_pages"));
	peek(pages + 128);
	EXPECT_GT(events("readahead_pages"), 0);
}

VM_TEST(fetch, makes_no_pages_of_holes)
{
	int fd = region_open();
	struct page *pages = map(fd, 128, MAP_SHARED);

	fill(pages, 64, TEXT(1));
	page_out(fd, pages, 64);
	advise(fd, pages, 128, SEQUENTIAL);
	touch(pages, 65);
	EXPECT_EQ(65, stats_of(fd).touched);
}

VM_TEST_MAIN
