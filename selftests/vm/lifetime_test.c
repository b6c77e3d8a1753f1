// SPDX-License-Identifier: GPL-2.0
// selftest: smp sanitizer
/* A region lives while a descriptor or a mapping does, and leaves nothing behind. */
#include "lib/harness.h"

VM_FIXTURE(region);

VM_TEST(region, is_new_at_each_open)
{
	int first = region_open(), second = region_open();
	struct page *pages = map_filled(first, 8, MAP_SHARED, TEXT(1));
	uint64_t id = stats_of(second).region;

	EXPECT_EQ(2, counter("regions"));
	EXPECT_NE(id, stats_of(first).region);
	EXPECT_TRUE(holds(map(second, 8, MAP_SHARED), 8, ZEROES));
	EXPECT_TRUE(holds(pages, 8, TEXT(1)));
	EXPECT_EQ(id, stats_of(dup(second)).region);
}

VM_TEST(region, never_gets_an_old_id)
{
	int fd = region_open();
	uint64_t id = stats_of(fd).region;

	close(fd);
	ASSERT_TRUE(everything_is_released());
	EXPECT_GT(stats_of(region_open()).region, id);
}

VM_TEST(region, keeps_shared_pages_between_mappings)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, 64, MAP_SHARED, MIXED(1));

	page_out(fd, pages, 32);
	unmap(pages, 64);
	EXPECT_EQ(64, stats_of(fd).touched);
	EXPECT_TRUE(holds(map_at(NULL, fd, 16, 48, MAP_SHARED), 48, MIXED(1) + 16));
}

VM_FIXTURE(mapping);
FOR_SHARED_AND_PRIVATE(mapping);

VM_TEST(mapping, outlives_the_descriptor)
{
	int fd = region_open();
	struct page *pages = map(fd, 128, variant->kind);

	close(fd);
	set_pool_frames(32);
	fill(pages, 128, MIXED(1));
	EXPECT_TRUE(holds(pages, 128, MIXED(1)));
	EXPECT_EQ(1, counter("regions"));
	unmap(pages, 128);
	EXPECT_TRUE(everything_is_released());
}

VM_TEST(mapping, made_10000_times_leaves_nothing)
{
	int fd = region_open();

	set_pool_frames(64);
	for (size_t i = 0; i < scaled(10000); i++) {
		struct page *page = map_at(NULL, fd, i, 1, variant->kind);

		page->word[0] = i;
		unmap(page, 1);
	}
	if (variant->kind == MAP_PRIVATE)
		EXPECT_EQ(0, stats_of(fd).touched);
	close(fd);
	EXPECT_TRUE(everything_is_released());
}

VM_TEST(mapping, of_many_short_lived_regions_leaves_nothing)
{
	for (size_t i = 0; i < scaled(100); i++) {
		int fd = region_open();
		struct page *pages = map_filled(fd, 4, variant->kind, MIXED(i));

		advise(fd, pages, 2, PAGEOUT);
		advise(fd, pages + 3, 1, PIN);
		close(fd);
		unmap(pages, 4);
	}
	EXPECT_TRUE(everything_is_released());
}

VM_TEST(mapping, of_a_process_killed_in_its_faults_leaves_nothing)
{
	set_pool_frames(64);
	for (size_t round = 0; round < scaled(10) + 1; round++) {
		pid_t child;

		mark_events();
		child = child_fork();
		if (!child) {
			mixer_start(map(region_open(), 128, variant->kind), 128, 4);
			sleep_for_ever();
		}
		ASSERT_TRUE(eventually(events(round % 2 ? "faults_major" : "faults_zero") > 10));
		ASSERT_TRUE(child_dies_when_killed(child));
		ASSERT_TRUE(everything_is_released());
	}
}

VM_TEST_MAIN
