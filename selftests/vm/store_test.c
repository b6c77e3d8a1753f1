// SPDX-License-Identifier: GPL-2.0
// selftest: smp
/* The store packs pages of every compressed length without gaps, whatever has been freed. */
#include "lib/harness.h"

#define COUNT		4096
/* Each of the 120 classes can leave most of a page unused. */
#define PARTIAL_PAGES	BYTES(120)

/* The page's first words do not compress, and the rest do, so the lengths cover every class. */
static uint64_t word_of(size_t page, size_t word, uint64_t *random)
{
	return word <= page * 7 % PAGE_WORDS ? random_next(random) : page;
}

static void fill_unevenly(struct page *pages, size_t page)
{
	uint64_t random = page;

	for (size_t word = 0; word < PAGE_WORDS; word++)
		pages[page].word[word] = word_of(page, word, &random);
}

static bool holds_unevenly(const struct page *pages, size_t page)
{
	uint64_t random = page;

	for (size_t word = 0; word < PAGE_WORDS; word++)
		if (pages[page].word[word] != word_of(page, word, &random))
			return false;
	return true;
}

/* An object has a header of 8 bytes, and is rounded up to 1/128 of a page. */
static bool is_dense(void)
{
	uint64_t overhead = counter("stored_pages") * (8 + BYTES(1) / 128);

	return counter("store_bytes") <= counter("compressed_bytes") + overhead + PARTIAL_PAGES;
}

STEPPED_FIXTURE(store);

VM_TEST(store, stays_dense_as_most_of_it_is_freed)
{
	const size_t count = scaled(COUNT);
	int fd = region_open();
	struct page *pages = map(fd, count, MAP_SHARED);
	uint64_t before;

	for (size_t i = 0; i < count; i++)
		fill_unevenly(pages, i);
	page_out(fd, pages, count);
	before = counter("store_bytes");
	EXPECT_TRUE(is_dense());

	for (size_t i = 0; i + 9 <= count; i += 9)
		advise(fd, pages + i + 1, 8, DISCARD);
	EXPECT_TRUE(is_dense());
	EXPECT_LT(counter("store_bytes"), before / 8 + PARTIAL_PAGES);
	for (size_t i = 0; i < count; i += 9)
		ASSERT_TRUE(holds_unevenly(pages, i));
}

VM_TEST(store, takes_a_request_to_compact_it)
{
	must(write_file(DEBUGFS_DIR "/compact", "1"));
	EXPECT_EQ(1, events("compactions"));
}

VM_FIXTURE(race);

VM_TEST(race, objects_move_while_others_read_them)
{
	const size_t count = 4 * TIGHT_POOL_FRAMES;
	int fd = region_open();
	struct mixer *mixer;

	start_eviction(fd);
	mixer = mixer_start(map(fd, count, MAP_PRIVATE), count, 4);
	mixer_await(mixer, scaled(8000));
	EXPECT_TRUE(mixer_stop(mixer));
	EXPECT_GT(events("pages_restored"), 0);
}

VM_TEST_MAIN
