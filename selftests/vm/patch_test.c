// SPDX-License-Identifier: GPL-2.0
// selftest: sanitizer
/* A page that has barely changed is stored as a patch against its kept copy. */
#include "lib/harness.h"

#define COUNT		32
#define FAIL_RESTORES	DEBUGFS_DIR "/fail_restores"

static struct page *map_stored(int fd, int kind)
{
	struct page *pages = map_filled(fd, COUNT, kind, TEXT(1));

	set_parameters("prefetch=0");
	page_out(fd, pages, COUNT);
	mark_events();
	return pages;
}

/* Doing this again undoes it. */
static void flip(struct page *pages, size_t word)
{
	for (size_t i = 0; i < COUNT; i++)
		pages[i].word[word] ^= 0x5a5a5a5a5a5a5a5a;
}

STEPPED_FIXTURE_UNDOING(patch, write_file(FAIL_RESTORES, "0"));
FOR_SHARED_AND_PRIVATE(patch);

VM_TEST(patch, holds_a_small_change_with_every_compressor)
{
	static const char *const settings[] = {
		"heap_codecs=Y", "heap_codecs=N", "compressor=zstd", "compressor=lzo-rle"
	};

	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		/* lzo-rle misses the repeats in one page of 16 KiB, which then takes no patch. */
		size_t incompressible = strstr(settings[i], "lzo-rle") && BYTES(1) == 16384;
		uint64_t before = counter("incompressible_pages");
		int fd = region_open();
		struct page *pages;

		set_parameters("%s", settings[i]);
		pages = map_stored(fd, variant->kind);
		ASSERT_EQ(incompressible, counter("incompressible_pages") - before);
		/* The write comes after a read, or else faults by itself. */
		touch(pages, COUNT / 2);
		flip(pages, PAGE_WORDS - 1);
		page_out(fd, pages, COUNT);
		EXPECT_EQ(COUNT - incompressible, events("pages_patched"));
		EXPECT_EQ(COUNT, events("pages_compressed"));
		flip(pages, PAGE_WORDS - 1);
		EXPECT_TRUE(holds_for_good(fd, pages, COUNT, TEXT(1)));
	}
}

VM_TEST(patch, replaces_the_last_one_and_goes_with_the_change)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, variant->kind);
	uint64_t bare = counter("compressed_bytes"), patched = 0;

	for (size_t word = 0; word < 8; word++) {
		flip(pages, word);
		page_out(fd, pages, COUNT);
		patched = patched ?: counter("compressed_bytes");
		EXPECT_EQ(patched, counter("compressed_bytes"));
		flip(pages, word);
	}
	EXPECT_GT(patched, bare);
	EXPECT_TRUE(holds_for_good(fd, pages, COUNT, TEXT(1)));
	EXPECT_EQ(bare, counter("compressed_bytes"));
}

VM_TEST(patch, is_empty_if_a_write_has_changed_nothing)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, variant->kind);
	uint64_t bare = counter("compressed_bytes");

	fill(pages, COUNT, TEXT(1));
	page_out(fd, pages, COUNT);
	EXPECT_EQ(COUNT, events("pages_patched"));
	EXPECT_EQ(bare, counter("compressed_bytes"));
	EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
}

VM_TEST(patch, gives_way_to_a_new_copy_as_changes_add_up)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, variant->kind);
	const size_t step = PAGE_WORDS / 64;

	for (size_t round = 0; round < 8; round++) {
		for (size_t word = round * step; word < (round + 1) * step; word++)
			flip(pages, word);
		page_out(fd, pages, COUNT);
	}
	EXPECT_GE(events("pages_patched"), COUNT);
	EXPECT_LE(events("pages_patched"), 7 * COUNT);
	for (size_t word = 0; word < 8 * step; word++)
		flip(pages, word);
	EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
}

VM_TEST(patch, is_not_made_of_a_page_that_was_rewritten)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, variant->kind);

	fill(pages, COUNT, TEXT(2));
	EXPECT_TRUE(holds_for_good(fd, pages, COUNT, TEXT(2)));
	EXPECT_EQ(0, events("pages_patched"));
}

VM_TEST(patch, is_not_made_on_request)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, variant->kind);

	set_parameters("patch_copies=N");
	flip(pages, 0);
	page_out(fd, pages, COUNT);
	EXPECT_EQ(0, events("pages_patched"));
}

VM_TEST(patch, that_is_damaged_gives_sigbus_and_no_bytes)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, variant->kind);

	flip(pages, 0);
	page_out(fd, pages, COUNT);
	must(write_file(FAIL_RESTORES, "1"));
	EXPECT_EQ(SIGBUS, signal_on_read(pages));
	flip(pages, 0);
	EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
}

VM_TEST(patch, goes_into_a_cluster_with_its_page)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, variant->kind);

	flip(pages, 1);
	page_out(fd, pages, COUNT);
	set_parameters("idle_ms=4000");
	sleep_regions(16000);
	EXPECT_EQ(COUNT, counter("clustered_pages"));
	flip(pages, 1);
	EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
}

STEPPED_FIXTURE(stale_copy);

VM_TEST(stale_copy, is_not_what_a_child_gets)
{
	int fd = region_open();
	struct page *pages = map_stored(fd, MAP_PRIVATE);
	struct steps *steps = steps_new();
	pid_t child;

	flip(pages, 2);
	page_out(fd, pages, COUNT / 2);
	child = child_fork();
	if (!child) {
		step_await(steps, 1);
		flip(pages, 2);
		_exit(!holds(pages, COUNT, TEXT(1)));
	}
	flip(pages, 3);
	page_out(fd, pages, COUNT);
	step_announce(steps, 1);
	EXPECT_EQ(0, child_wait(child));
	flip(pages, 2);
	flip(pages, 3);
	EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
}

VM_TEST(stale_copy, is_patched_by_the_daemon_too)
{
	const size_t count = 16 * COUNT;
	int fd = region_open();
	struct page *pages;

	set_pool_frames(count / 2);
	pages = map_filled(fd, count, MAP_PRIVATE, TEXT(1));
	page_out(fd, pages, count);
	mark_events();
	for (size_t first = 0; first < 2 * count; first += COUNT) {
		flip(pages + first % count, 4);
		finish_background_work();
	}
	EXPECT_GT(events("pages_cleaned"), count / 8);
	/* The first copies go before the region knows how long its pages stay. */
	EXPECT_GT(events("pages_patched"), events("pages_compressed") * 3 / 4);
	EXPECT_TRUE(holds(pages, count, TEXT(1)));
}

VM_TEST_MAIN
