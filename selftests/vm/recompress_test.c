// SPDX-License-Identifier: GPL-2.0
// selftest: each-kernel smp
/* Pages that stay in the store are compressed again in clusters, and lose nothing by it. */
#include "lib/harness.h"

#define IDLE_MS		4000
/* Two scans have to find a page, and they are half of idle_ms apart. */
#define CLUSTERED_MS	(2 * IDLE_MS)
#define COUNT		256
#define FAIL_RESTORES	DEBUGFS_DIR "/fail_restores"

static struct page *map_stored(int fd, int kind, uint64_t tag)
{
	struct page *pages = map_filled(fd, COUNT, kind, tag);

	set_parameters("idle_ms=%d prefetch=0", IDLE_MS);
	page_out(fd, pages, COUNT);
	mark_events();
	return pages;
}

static struct page *map_clustered(int fd, int kind)
{
	struct page *pages = map_stored(fd, kind, TEXT(1));

	sleep_regions(CLUSTERED_MS);
	if (counter("clustered_pages") != COUNT)
		die("only %lu pages are in clusters", counter("clustered_pages"));
	return pages;
}

STEPPED_FIXTURE_UNDOING(cluster, write_file(FAIL_RESTORES, "0"));
FOR_SHARED_AND_PRIVATE(cluster);

VM_TEST(cluster, takes_less_ram_and_is_no_paging)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, variant->kind, TEXT(1));
	uint64_t before = counter("compressed_bytes");

	sleep_regions(IDLE_MS / 4);
	EXPECT_EQ(0, counter("clustered_pages"));
	sleep_regions(4 * CLUSTERED_MS);
	EXPECT_EQ(COUNT, counter("clustered_pages"));
	EXPECT_EQ(COUNT, events("pages_recompressed"));
	EXPECT_LT(counter("compressed_bytes"), before * 3 / 4);
	EXPECT_EQ(0, events("pages_restored") + events("evictions") + events("pages_compressed"));
	EXPECT_EQ(0, stats_of(fd).resident);
	EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
}

VM_TEST(cluster, goes_once_its_pages_have_been_read)
{
	struct page *pages = map_clustered(region_open(), variant->kind);

	for (size_t i = 0; i < COUNT; i++)
		ASSERT_TRUE(holds(pages + i * 37 % COUNT, 1, TEXT(1) + i * 37 % COUNT));
	EXPECT_EQ(0, counter("store_bytes"));
}

VM_TEST(cluster, that_has_lost_most_members_is_repacked)
{
	int fd = region_open();
	struct page *pages = map_clustered(fd, variant->kind);
	uint64_t share;

	/* This stops only new clusters. */
	set_parameters("recompress=N");
	for (size_t i = 0; i < COUNT; i += 4)
		advise(fd, pages + i + 1, 3, DISCARD);
	share = counter("compressed_bytes");
	mark_events();
	sleep_regions(4 * CLUSTERED_MS);
	EXPECT_EQ(COUNT / 4, events("pages_recompressed"));
	EXPECT_LT(counter("compressed_bytes"), share * 5 / 4);
	for (size_t i = 0; i < COUNT; i += 4) {
		ASSERT_TRUE(holds(pages + i, 1, TEXT(1) + i));
		ASSERT_TRUE(holds(pages + i + 1, 1, ZEROES));
	}
}

VM_TEST(cluster, that_is_damaged_gives_sigbus_and_no_bytes)
{
	struct page *pages = map_clustered(region_open(), variant->kind);

	/* The second fault is on a cluster that has just been decoded. */
	peek(pages + 4);
	must(write_file(FAIL_RESTORES, "2"));
	EXPECT_EQ(SIGBUS, signal_on_read(pages + 5));
	EXPECT_EQ(SIGBUS, signal_on_write(pages));
	EXPECT_EQ(2, events("refused_corrupt"));
	EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
}

VM_TEST(cluster, is_not_made_of_a_damaged_copy)
{
	struct page *pages = map_stored(region_open(), variant->kind, TEXT(1));

	must(write_file(FAIL_RESTORES, "1000000"));
	sleep_regions(CLUSTERED_MS);
	EXPECT_EQ(0, counter("clustered_pages"));
	must(write_file(FAIL_RESTORES, "0"));
	EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
}

STEPPED_FIXTURE(cold);

VM_TEST(cold, pages_that_gain_nothing_stay_as_they_are)
{
	struct page *pages = map_stored(region_open(), MAP_PRIVATE, NOISE(1));

	sleep_regions(CLUSTERED_MS);
	EXPECT_EQ(COUNT, counter("incompressible_pages"));
	EXPECT_TRUE(holds(pages, COUNT, NOISE(1)));
}

VM_TEST(cold, pages_of_every_kind_can_lie_side_by_side)
{
	struct page *pages = map_stored(region_open(), MAP_PRIVATE, MIXED(1));

	sleep_regions(CLUSTERED_MS);
	EXPECT_GT(counter("clustered_pages"), COUNT / 2);
	EXPECT_TRUE(holds(pages, COUNT, MIXED(1)));
}

VM_TEST(cold, pages_that_come_back_between_scans_are_left_alone)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, MAP_PRIVATE, TEXT(1));

	for (int i = 0; i < 16; i++) {
		sleep_regions(IDLE_MS / 4);
		touch(pages, COUNT);
		page_out(fd, pages, COUNT);
	}
	EXPECT_EQ(0, events("pages_recompressed"));
}

VM_TEST(cold, pages_can_be_rewritten_in_the_store_that_held_them_before)
{
	const size_t count = 16 * COUNT;
	int fd = region_open();
	struct page *pages;

	set_pool_frames(64);
	set_parameters("idle_ms=%d prefetch=0", IDLE_MS);
	pages = map_filled(fd, count, MAP_PRIVATE, TEXT(1));
	page_out(fd, pages, count);
	set_parameters("store_size=%lu", counter("total_bytes") * 9 / 8);
	sleep_regions(2 * CLUSTERED_MS);
	ASSERT_EQ(count, counter("clustered_pages"));

	/* The clock stands still, so no scan repacks what the first pages of the clusters hold. */
	for (size_t i = 0; i < count; i += 4)
		ASSERT_EQ(3, fill_until_sigbus(pages + i + 1, 3, TEXT(1) + i + 1));
	EXPECT_GT(events("pages_recompressed"), count);
	EXPECT_TRUE(holds(pages, count, TEXT(1)));
}

VM_TEST(cold, pages_are_left_alone_on_request)
{
	set_parameters("recompress=N");
	map_stored(region_open(), MAP_PRIVATE, TEXT(1));
	sleep_regions(2 * CLUSTERED_MS);
	EXPECT_EQ(0, counter("clustered_pages"));
}

VM_TEST(cold, pages_of_a_service_with_a_budget_of_slowdown_wait_until_it_is_idle)
{
	int fd = region_open();

	map_stored(fd, MAP_PRIVATE, TEXT(1));
	set_setting(fd, SLOWDOWN, .slowdown_ppm = 50000);
	for (int ms = 0; ms < 2 * CLUSTERED_MS; ms += 500) {
		run_region(fd, 10);
		sleep_regions(490);
	}
	EXPECT_EQ(0, counter("clustered_pages"));
	sleep_regions(IDLE_MS + CLUSTERED_MS);
	EXPECT_EQ(COUNT, counter("clustered_pages"));
}

VM_TEST(cold, pages_that_a_fork_has_shared_are_clustered_once_for_both)
{
	struct page *pages = map_stored(region_open(), MAP_PRIVATE, TEXT(1));
	pid_t child = child_fork();

	if (!child) {
		sleep_regions(CLUSTERED_MS);
		EXPECT_EQ(COUNT, events("pages_recompressed"));
		EXPECT_TRUE(holds(pages, COUNT / 2, TEXT(1)));
		fill(pages, COUNT, TEXT(2));
		_exit(!holds(pages, COUNT, TEXT(2)));
	}
	EXPECT_EQ(0, child_wait(child));
	EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
}

VM_TEST(cold, pages_are_clustered_while_threads_fault_on_them)
{
	const size_t count = 4 * TIGHT_POOL_FRAMES;
	struct mixer *mixer;

	set_pool_frames(TIGHT_POOL_FRAMES);
	set_parameters("idle_ms=10 tick_ms=5");
	mixer = mixer_start(map(region_open(), count, MAP_PRIVATE), count, 3);
	while (events("pages_recompressed") < scaled(2000))
		sleep_regions(5);
	EXPECT_TRUE(mixer_stop(mixer));
}

VM_TEST_MAIN
