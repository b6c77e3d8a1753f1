// SPDX-License-Identifier: GPL-2.0
/* The paging daemon, its watermarks, and the free-page buffer. */
#include "lib/harness.h"

/* Large enough that the module does not scale the marks down. */
#define POOL	1024
#define LOW	32
#define HIGH	48

static uint64_t frames_to_spare(void)
{
	return POOL - counter("resident_pages") + counter("buffered_pages");
}

static void set_watermarks(void)
{
	set_pool_frames(POOL);
	set_parameters("allocation=none policy=fifo prefetch=0 batch=4");
	set_parameters("free_min=8 free_low=%d free_high=%d", LOW, HIGH);
}

STEPPED_FIXTURE(daemon);

VM_TEST(daemon, wakes_under_the_low_mark_and_stops_at_the_high)
{
	struct page *pages = map(region_open(), POOL, MAP_SHARED);

	set_watermarks();
	fill(pages, POOL - LOW, TEXT(1));
	sleep_regions(200);
	EXPECT_EQ(LOW, frames_to_spare());
	EXPECT_EQ(0, events("daemon_reclaims"));

	/* From one under the low mark, it takes five batches of four to reach the high. */
	fill(pages, POOL - LOW + 1, TEXT(1));
	finish_background_work();
	EXPECT_EQ(5, events("daemon_reclaims"));
	sleep_regions(200);
	EXPECT_EQ(LOW - 1 + 5 * 4, frames_to_spare());
	EXPECT_EQ(5, events("daemon_reclaims"));
	EXPECT_EQ(0, events("direct_reclaims"));
}

VM_TEST(daemon, is_off_without_a_high_mark)
{
	set_watermarks();
	set_parameters("free_high=0 batch=1");
	map_filled(region_open(), POOL + 100, MAP_SHARED, SAME(1));
	sleep_regions(200);
	EXPECT_EQ(POOL, counter("resident_pages"));
	EXPECT_EQ(0, counter("buffered_pages"));
	EXPECT_EQ(0, events("daemon_reclaims"));
	EXPECT_EQ(100, events("direct_reclaims"));
	EXPECT_EQ(100, events("evictions"));
}

VM_TEST(daemon, a_task_under_the_min_mark_reclaims_for_itself)
{
	set_watermarks();
	set_parameters("free_min=16 free_low=16");
	map_filled(region_open(), POOL + 256, MAP_SHARED, SAME(1));
	EXPECT_GT(events("direct_reclaims"), 0);
	EXPECT_EQ(0, events("daemon_reclaims"));
	EXPECT_GE(frames_to_spare(), 16);
}

VM_TEST(daemon, a_pass_takes_a_batch)
{
	int fd;

	set_watermarks();
	set_parameters("free_high=0");
	fd = region_open();
	set_setting(fd, BATCH, .batch = 10);
	map_filled(fd, POOL + 100, MAP_SHARED, SAME(1));
	EXPECT_EQ(10, events("direct_reclaims"));
}

STEPPED_FIXTURE(buffer);
FOR_SHARED_AND_PRIVATE(buffer);

VM_TEST(buffer, gives_a_page_back_by_a_minor_fault)
{
	const size_t count = POOL - LOW + 2;
	struct page *pages;
	int fd;

	set_watermarks();
	fd = region_open();
	pages = map_filled(fd, count, variant->kind, TEXT(1));
	finish_background_work();
	ASSERT_EQ(8, count_in_state(fd, pages, 8, VMPOLICY_PAGE_BUFFERED));

	EXPECT_TRUE(holds(pages, 4, TEXT(1)));
	fill(pages + 2, 6, TEXT(2));
	EXPECT_EQ(8, events("buffer_rescues"));
	EXPECT_EQ(8, events("faults_minor"));
	EXPECT_EQ(0, events("faults_major"));
	EXPECT_EQ(8, count_in_state(fd, pages, 8, VMPOLICY_PAGE_RESIDENT));

	/* Rescued pages keep what was written before, and after. */
	page_out(fd, pages, 8);
	EXPECT_TRUE(holds(pages, 2, TEXT(1)));
	EXPECT_TRUE(holds(pages + 2, 6, TEXT(2)));
}

VM_TEST_MAIN
