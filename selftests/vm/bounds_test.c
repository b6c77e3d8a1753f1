// SPDX-License-Identifier: GPL-2.0
/* Cost follows use, and what a user can make the kernel hold has a bound. */
#include <sys/stat.h>

#include "lib/harness.h"

#define MIN_FREE	"/proc/sys/vm/min_free_kbytes"
#define WATERMARK_SCALE	"/proc/sys/vm/watermark_scale_factor"

VM_FIXTURE(sparse);
FOR_SHARED_AND_PRIVATE(sparse);

VM_TEST(sparse, terabyte_costs_what_is_touched)
{
	const size_t count = PAGES(TIB), stride = count / 100;
	double start = cpu_seconds();
	int fd = region_open();
	struct page *pages = map(fd, count, variant->kind | MAP_NORESERVE);
	pid_t child;

	/* On a slow machine PFF would trim the first pages before the last is touched. */
	set_parameters("allocation=none");
	for (size_t i = 0; i < 100; i++)
		fill(pages + i * stride, 1, TEXT(i));
	EXPECT_EQ(100, counter("resident_pages"));
	TH_LOG("100 pages have %lu bytes of metadata", counter("metadata_bytes"));
	EXPECT_LE(counter("metadata_bytes"), BYTES(100));

	child = child_fork();
	if (!child)
		_exit(!holds(pages + 99 * stride, 1, TEXT(99)));
	EXPECT_EQ(0, child_wait(child));
	advise(fd, pages, count, PAGEOUT);
	advise(fd, pages, count, WILLNEED);
	for (size_t i = 0; i < 100; i++)
		ASSERT_TRUE(holds(pages + i * stride, 1, TEXT(i)));
	EXPECT_EQ(ENOMEM, try_advice(fd, pages, count, PIN));
	advise(fd, pages, count, UNPIN);
	advise(fd, pages, count, DISCARD);
	EXPECT_EQ(0, stats_of(fd).touched);
	unmap(pages, count);
	/* Not a measure of speed: a step for each of 2^28 pages would take minutes. */
	EXPECT_LT(cpu_seconds() - start, 20.0);
}

VM_TEST(sparse, metadata_counts_against_the_store)
{
	const size_t count = PAGES(TIB), stride = count / 8192;
	struct page *pages = map(region_open(), count, variant->kind | MAP_NORESERVE);
	size_t touched = 0;

	set_parameters("pool_size=128K store_size=256K");
	while (touched < 8192 && !signal_on_write(pages + touched * stride))
		touched++;
	EXPECT_LT(touched, 8192);
	EXPECT_GT(events("refused_store_full"), 0);
	EXPECT_EQ(0, counter("store_bytes"));
	EXPECT_LE(counter("metadata_bytes"), 256 * KIB + 128 * KIB);
	for (size_t i = 0; i < touched; i++)
		ASSERT_TRUE(holds(pages + i * stride, 1, ZEROES));
}

static size_t open_until_refused(void)
{
	size_t opened = 0;

	while (opened < 100 && vmpolicy_open() >= 0)
		opened++;
	if (opened < 100 && errno != ENOSPC)
		die("%s", vmpolicy_error());
	return opened;
}

VM_FIXTURE_UNDOING(regions, chmod(VMPOLICY_DEVICE, 0600));

VM_TEST(regions, stop_at_max_regions)
{
	int fd = region_open();

	set_parameters("max_regions=16");
	EXPECT_EQ(15, open_until_refused());
	close(fd);
	EXPECT_TRUE(eventually(vmpolicy_open() >= 0));
	EXPECT_EQ(16, counter("regions"));
}

VM_TEST(regions, of_one_user_stop_at_a_quarter)
{
	set_parameters("max_regions=16");
	must(chmod(VMPOLICY_DEVICE, 0666));
	for (uid_t user = NOBODY; user > NOBODY - 2; user--) {
		struct steps *steps = steps_new();

		if (!child_fork()) {
			become_user(user);
			EXPECT_EQ(4, open_until_refused());
			step_announce(steps, 1);
			sleep_for_ever();
		}
		step_await(steps, 1);
	}
	EXPECT_EQ(8, open_until_refused());
}

VM_TEST(regions, that_outnumber_the_frames_all_work)
{
	struct page *pages[48];

	set_pool_frames(32);
	set_parameters("turn_ms=10");
	for (size_t i = 0; i < ARRAY_SIZE(pages); i++)
		pages[i] = map_filled(region_open(), 2, MAP_SHARED, TEXT(i));
	for (size_t i = 0; i < ARRAY_SIZE(pages); i++)
		EXPECT_TRUE(holds(pages[i], 2, TEXT(i)));
	EXPECT_LE(counter("resident_pages"), 32);
}

static uint64_t saved_min_free, saved_watermark_scale;

static void __attribute__((constructor)) save_watermarks(void)
{
	saved_min_free = number_in_file(MIN_FREE, "");
	saved_watermark_scale = number_in_file(WATERMARK_SCALE, "");
}

static void set_watermarks(uint64_t min_free_kib, uint64_t scale)
{
	must(write_file(MIN_FREE, "%lu", min_free_kib));
	must(write_file(WATERMARK_SCALE, "%lu", scale));
}

VM_FIXTURE_UNDOING(shrinker, set_watermarks(saved_min_free, saved_watermark_scale));

static bool gives_back_under_pressure(struct worker *worker)
{
	/* Only an allocation notices the shortage. */
	struct page *pages = map_anonymous(1024);

	fill(pages, 1024, ZEROES);
	unmap(pages, 1024);
	return stats_of(worker->fd).resident <= worker->pages / 4;
}

VM_TEST(shrinker, gives_idle_frames_back_when_the_system_runs_short)
{
	struct worker *worker;

	/* As an earlier run of this test can leave it. */
	if (number_in_file("/proc/zoneinfo", "node_unreclaimable:"))
		SKIP(return, "kswapd has given up on this node; boot afresh");

	set_parameters("idle_ms=100 allocation=none");
	worker = worker_start(.pages = scaled(2048));
	ASSERT_TRUE(eventually(stats_of(worker->fd).state == VMPOLICY_IDLE));
	EXPECT_EQ(worker->pages, stats_of(worker->fd).resident);

	/* Watermarks above what is free: as short as if RAM were full, without filling it. */
	set_watermarks(number_in_file("/proc/meminfo", "MemFree:") * 3 / 4, 3000);
	EXPECT_TRUE(eventually(gives_back_under_pressure(worker)));
	set_watermarks(saved_min_free, saved_watermark_scale);
	EXPECT_GE(events("shrinker_pages"), worker->pages / 2);
	EXPECT_TRUE(worker_stop(worker));
}

VM_TEST_MAIN
