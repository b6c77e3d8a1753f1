// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>

#include "pages.h"

#define RUN_SHARES	512
/* Each byte of text is one of 32 letters, which only zstd can take advantage of. */
#define LETTER_BITS	0x1f1f1f1f1f1f1f1f
#define LETTER_BASE	0x6060606060606060
#define POINTER_BITS	0x1f1f1f1f1f18

/* A page repeats a run of words. Makes that run and returns its length. */
static size_t make_run(uint64_t *run, uint64_t tag)
{
	enum content content = tag >> 60;
	uint64_t bits = tag;
	/* The run is a share of the page, so that text compresses alike at every page size. */
	size_t share = 32 + random_below(&bits, 128), length = PAGE_WORDS * share / RUN_SHARES;

	if (content == CONTENT_MIXED && share % 16 < 2)
		content = share % 16 ? CONTENT_SAME : CONTENT_NOISE;
	if (content == CONTENT_NOISE)
		length = PAGE_WORDS;
	run[0] = content == CONTENT_ZEROES ? 0 : tag;
	if (content == CONTENT_ZEROES || content == CONTENT_SAME) {
		for (size_t i = 1; i < length; i++)
			run[i] = run[0];
	} else {
		bool pointers = content == CONTENT_MIXED && share % 4 == 3;

		for (size_t i = 1; i < length; i++) {
			run[i] = random_next(&bits);
			if (pointers)
				run[i] &= POINTER_BITS;
			else if (content != CONTENT_NOISE)
				run[i] = (run[i] & LETTER_BITS) | LETTER_BASE;
		}
	}
	return length;
}

void fill(struct page *pages, size_t count, uint64_t tag)
{
	uint64_t run[PAGE_WORDS];

	for (size_t page = 0; page < count; page++) {
		size_t length = make_run(run, tag + page);

		for (size_t start = 0; start < PAGE_WORDS; start += length)
			for (size_t i = 0; i < length && start + i < PAGE_WORDS; i++)
				pages[page].word[start + i] = run[i];
	}
}

static bool page_holds(const struct page *page, uint64_t tag)
{
	uint64_t run[PAGE_WORDS];
	size_t length = make_run(run, tag);

	for (size_t i = 0, in_run = 0; i < PAGE_WORDS; i++) {
		uint64_t word = page->word[i];

		if (word != run[in_run]) {
			note("page %p of process %d should be %#" PRIx64 " and begins %#" PRIx64,
			     page, getpid(), run[0], peek(page));
			note("its word %zu is %#" PRIx64 ", not %#" PRIx64, i, word, run[in_run]);
			return false;
		}
		if (++in_run == length)
			in_run = 0;
	}
	return true;
}

bool holds(const struct page *pages, size_t count, uint64_t tag)
{
	for (size_t page = 0; page < count; page++)
		if (!page_holds(pages + page, tag + page))
			return false;
	return true;
}

void touch(const struct page *pages, size_t count)
{
	for (size_t page = 0; page < count; page++)
		peek(pages + page);
}

bool is_soft_dirty(const struct page *page)
{
	int pagemap = must(open("/proc/self/pagemap", O_RDONLY));
	uint64_t entry;

	must(pread(pagemap, &entry, sizeof(entry), PAGES((uintptr_t)page) * sizeof(entry)));
	close(pagemap);
	return entry >> 55 & 1;
}

void run_lap(struct page *pages, size_t count, bool writes, uint64_t *random)
{
	for (size_t step = 0; step < count; step++) {
		size_t i = random ? random_below(random, count) : step;

		if (peek(pages + i) != LAP_TAG + i)
			die("page %zu of a lap is wrong", i);
		if (writes)
			*(volatile uint64_t *)pages[i].word = LAP_TAG + i;
	}
}

static __thread void *recovery;

static void recover(int number)
{
	if (recovery)
		siglongjmp(recovery, number);
	/* Nobody expects this one: let it strike again. */
	signal(number, SIG_DFL);
}

static void expect_signals(sigjmp_buf where)
{
	signal(SIGBUS, recover);
	signal(SIGSEGV, recover);
	__atomic_store_n(&recovery, where, __ATOMIC_SEQ_CST);
}

size_t fill_until_sigbus(struct page *pages, size_t count, uint64_t tag)
{
	volatile size_t done = 0;
	sigjmp_buf here;

	switch (sigsetjmp(here, true)) {
	case 0:
		expect_signals(here);
		for (; done < count; done++)
			fill(pages + done, 1, tag + done);
		break;
	case SIGSEGV:
		die("SIGSEGV at page %zu", done);
	}
	recovery = NULL;
	return done;
}

static int signal_on_access(struct page *page, bool write)
{
	sigjmp_buf here;
	int number = sigsetjmp(here, true);

	if (!number) {
		expect_signals(here);
		if (write)
			__atomic_fetch_add(page->word, 0, __ATOMIC_SEQ_CST);
		else
			peek(page);
	}
	__atomic_store_n(&recovery, NULL, __ATOMIC_SEQ_CST);
	return number;
}

int signal_on_read(const struct page *page)
{
	return signal_on_access((struct page *)page, false);
}

int signal_on_write(struct page *page)
{
	return signal_on_access(page, true);
}
