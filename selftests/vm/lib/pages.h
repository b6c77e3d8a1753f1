/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Pages that identify themselves. Every byte of a page follows from its tag,
 * which is also its first word. Page i of a range has the range's tag plus i.
 */
#ifndef SELFTESTS_PAGES_H
#define SELFTESTS_PAGES_H

#include "common.h"

#define PAGE_WORDS (TEST_PAGE_SIZE / sizeof(uint64_t))

struct page {
	uint64_t word[PAGE_WORDS];
};

#define BYTES(pages)	((size_t)(pages) * sizeof(struct page))
#define PAGES(bytes)	((size_t)(bytes) / sizeof(struct page))

enum content {
	CONTENT_ZEROES,
	CONTENT_TEXT,	/* compresses to about a fifth */
	CONTENT_SAME,	/* one repeated word */
	CONTENT_NOISE,	/* does not compress */
	CONTENT_MIXED,	/* mostly text, with pointers and the last two kinds among it */
};

#define TAG(content, version)	((uint64_t)(content) << 60 | (uint64_t)(version) << 32)
#define ZEROES			TAG(CONTENT_ZEROES, 0)
#define TEXT(version)		TAG(CONTENT_TEXT, version)
#define SAME(version)		TAG(CONTENT_SAME, version)
#define NOISE(version)		TAG(CONTENT_NOISE, version)
#define MIXED(version)		TAG(CONTENT_MIXED, version)

void fill(struct page *pages, size_t count, uint64_t tag);
/* Compares every byte, and describes the first difference. */
bool holds(const struct page *pages, size_t count, uint64_t tag);

/* One access, which the compiler leaves alone. */
static inline uint64_t peek(const struct page *page)
{
	return *(const volatile uint64_t *)page->word;
}

/* Reads a word of each page. */
void touch(const struct page *pages, size_t count);

/* Its bit in /proc/self/pagemap. */
bool is_soft_dirty(const struct page *page);

/* What run_lap() expects the pages to hold. */
#define LAP_TAG	TEXT(0x77)
/* Checks a word of `count` pages: in order, or picked by `random` if that is not NULL. */
void run_lap(struct page *pages, size_t count, bool writes, uint64_t *random);

/* Returns how many pages it wrote before the first SIGBUS. */
size_t fill_until_sigbus(struct page *pages, size_t count, uint64_t tag);
/* The signal that reading the page raises, or 0. */
int signal_on_read(const struct page *page);
/* The same for a write, which changes nothing. */
int signal_on_write(struct page *page);

#endif /* SELFTESTS_PAGES_H */
