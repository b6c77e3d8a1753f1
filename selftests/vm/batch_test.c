// SPDX-License-Identifier: GPL-2.0
// selftest: each-kernel sanitizer smp
/* A batch of victims takes one TLB flush and a bounded search, and no write is lost by that. */
#include "lib/harness.h"

#define SCATTERED	24
#define COUNT		(2 * SCATTERED)

struct writer {
	struct page *pages;
	atomic_bool stop;
	atomic_ulong laps;
};

/* Adds 1 to every second page, for as long as it can through its TLB. */
static void *write_laps(void *argument)
{
	struct writer *writer = argument;

	run_on_cpu(1);
	for (; !writer->stop; writer->laps++)
		for (size_t i = 0; i < COUNT; i += 2)
			writer->pages[i].word[0]++;
	return NULL;
}

static uint64_t mapped_file_pages(void)
{
	must(write_file("/proc/sys/vm/stat_refresh", "1"));
	return number_in_file("/proc/vmstat", "nr_mapped ");
}

STEPPED_FIXTURE(scattered);

VM_TEST(scattered, victims_of_a_running_thread_lose_no_write_and_leave_no_count)
{
	int fd = region_open();
	struct writer writer = { .pages = map(fd, COUNT, MAP_PRIVATE) };
	uint64_t mapped = mapped_file_pages();
	pthread_t thread;

#ifdef __aarch64__
	SKIP(return, "a flush interrupts no other CPU on arm64");
#endif
	run_on_cpu(0);
	thread = thread_start(write_laps, &writer);
	for (size_t round = 0; round < 100 || events("batch_unmapped") < 2000; round++) {
		for (unsigned long laps = writer.laps; writer.laps < laps + 2;)
			;
		advise(fd, writer.pages, COUNT, PAGEOUT);
	}
	writer.stop = true;
	thread_join(thread);
	for (size_t i = 0; i < COUNT; i += 2)
		EXPECT_EQ(writer.laps, peek(writer.pages + i));

	/* Libraries and the counters' slack account for a few hundred pages at most. */
	page_out(fd, writer.pages, COUNT);
	EXPECT_LT(labs((long)(mapped_file_pages() - mapped)), 500);
	EXPECT_LT(PAGES(number_in_file("/proc/self/status", "RssFile:") * KIB), 1500);
}

VM_TEST(scattered, victims_leave_the_page_tables_of_a_device_too)
{
	int fd = region_open(), device = mirror_open();
	struct page *pages = map(fd, COUNT, MAP_PRIVATE);
	struct writer writer = { .pages = map_anonymous(COUNT) };
	pthread_t thread;

	if (device < 0)
		SKIP(return, "only the debug kernel has a test device for HMM");
	run_on_cpu(0);
	thread = thread_start(write_laps, &writer);
	for (size_t round = 0; events("batch_unmapped") < 4 * SCATTERED; round++) {
		for (size_t i = 0; i < COUNT; i += 2)
			mirror_fill(device, pages + i, 1, TEXT(round));
		page_out(fd, pages, COUNT);
		for (size_t i = 0; i < COUNT; i += 2)
			ASSERT_TRUE(holds(pages + i, 1, TEXT(round)));
	}
	writer.stop = true;
	thread_join(thread);
}

STEPPED_FIXTURE(hand);

static size_t referenced_pages(void)
{
	return PAGES(number_in_file("/proc/self/smaps_rollup", "Referenced:") * KIB);
}

/* Returns how many accessed bits the next fault clears in a full region where all are set. */
static size_t bits_cleared_by_one_fault(size_t count)
{
	int fd = region_open();
	struct page *pages;
	size_t before;

	set_setting(fd, LIMIT, .limit = count);
	pages = map(fd, count + 1, MAP_PRIVATE);
	fill(pages, count, SAME(1));
	before = referenced_pages();
	fill(pages + count, 1, SAME(1) + count);
	before -= referenced_pages();
	if (!holds(pages, count + 1, SAME(1)))
		die("a page has changed");
	return before;
}

VM_TEST(hand, makes_no_whole_lap_in_one_fault)
{
	set_pool_frames(4096);
	EXPECT_LT(bits_cleared_by_one_fault(3072), 1100);
}

VM_TEST(hand, does_with_a_batch_of_one)
{
	set_pool_frames(4096);
	set_parameters("batch=1");
	EXPECT_GT(bits_cleared_by_one_fault(3072), 3000);
}

VM_TEST_MAIN
