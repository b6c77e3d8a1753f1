// SPDX-License-Identifier: GPL-2.0
// selftest: each-kernel
/* Cost follows use, and what a user can make the kernel hold has a bound. */
#include <sys/stat.h>

#include "lib/harness.h"

#define MIN_FREE	"/proc/sys/vm/min_free_kbytes"
#define WATERMARK_SCALE	"/proc/sys/vm/watermark_scale_factor"

VM_FIXTURE(sparse);
FOR_SHARED_AND_PRIVATE(sparse);

VM_TEST(sparse, metadata_counts_against_the_store)
{
	const size_t count = PAGES(TIB), stride = count / 8192;
	struct page *pages = map(region_open(), count, variant->kind | MAP_NORESERVE);
	size_t touched = 0;

	set_pool_frames(32);
	set_parameters("store_size=256K");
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
	EXPECT_GE(vmpolicy_open(), 0);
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

STEPPED_FIXTURE_UNDOING(shrinker, set_watermarks(saved_min_free, saved_watermark_scale));

static bool gives_back_under_pressure(struct job *job)
{
	/* Only an allocation notices the shortage. */
	struct page *pages = map_anonymous(1024);

	fill(pages, 1024, ZEROES);
	unmap(pages, 1024);
	return stats_of(job->fd).resident <= job->pages / 4;
}

VM_TEST(shrinker, gives_idle_frames_back_when_the_system_runs_short)
{
	struct job *job;

	/* As an earlier run of this test can leave it. */
	if (number_in_file("/proc/zoneinfo", "node_unreclaimable:"))
		SKIP(return, "kswapd has given up on this node; boot afresh");

	set_parameters("idle_ms=100 allocation=none");
	job = job_start(.pages = 2048);
	sleep_regions(2500);
	ASSERT_EQ(VMPOLICY_IDLE, stats_of(job->fd).state);
	EXPECT_EQ(job->pages, stats_of(job->fd).resident);

	/* Watermarks above what is free: as short as if RAM were full, without filling it. */
	set_watermarks(number_in_file("/proc/meminfo", "MemFree:") * 3 / 4, 3000);
	EXPECT_TRUE(eventually(gives_back_under_pressure(job)));
	set_watermarks(saved_min_free, saved_watermark_scale);
	EXPECT_GE(events("shrinker_pages"), job->pages / 2);
	EXPECT_TRUE(job_stop(job));
}

VM_TEST_MAIN
