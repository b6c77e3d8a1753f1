// SPDX-License-Identifier: GPL-2.0
// selftest: smp
/* No byte changes on its way through the store, whatever compresses or replaces it. */
#include "lib/harness.h"

#define SMALL_POOL 128

struct slice {
	struct page *pages;
	size_t count;
	uint64_t tag;
};

static void *fill_and_check(void *argument)
{
	struct slice *slice = argument;

	fill(slice->pages, slice->count, slice->tag);
	return holds(slice->pages, slice->count, slice->tag) ? slice : NULL;
}

VM_FIXTURE(compressor);

FIXTURE_VARIANT(compressor) {
	const char *name;
	int threads;
	bool plain_lz4;
};

FIXTURE_VARIANT_ADD(compressor, lz4_1_thread) { "lz4", 1, false };
FIXTURE_VARIANT_ADD(compressor, lz4_4_threads) { "lz4", 4, false };
FIXTURE_VARIANT_ADD(compressor, lz4_without_heap_codecs) { "lz4", 4, true };
FIXTURE_VARIANT_ADD(compressor, zstd_1_thread) { "zstd", 1, false };
FIXTURE_VARIANT_ADD(compressor, zstd_4_threads) { "zstd", 4, false };
FIXTURE_VARIANT_ADD(compressor, lzo_rle_1_thread) { "lzo-rle", 1, false };
FIXTURE_VARIANT_ADD(compressor, lzo_rle_4_threads) { "lzo-rle", 4, false };

VM_TEST(compressor, passes_64m_through_16m)
{
	const size_t pool = scaled(PAGES(16 * MIB)), count = 4 * pool;
	const size_t each = count / variant->threads;
	int fd = region_open();
	struct page *pages = map(fd, count, MAP_SHARED);
	struct slice slices[4];
	pthread_t threads[4];

	set_pool_frames(pool);
	set_parameters("compressor=%s heap_codecs=%d", variant->name, !variant->plain_lz4);
	for (int i = 0; i < variant->threads; i++) {
		slices[i] = (struct slice){ pages + i * each, each, MIXED(i) };
		threads[i] = thread_start(fill_and_check, &slices[i]);
	}
	for (int i = 0; i < variant->threads; i++)
		EXPECT_NE(NULL, thread_join(threads[i]));

	EXPECT_EQ(count, stats_of(fd).touched);
	EXPECT_LE(stats_of(fd).peak_resident, pool);
	EXPECT_GE(stats_of(fd).evictions, count - pool);
	EXPECT_GT(stats_of(fd).faults_major, 0);
	EXPECT_LT(counter("compressed_bytes"), BYTES(count) / 2);
}

VM_FIXTURE(policy);

static void keeps_every_page(struct __test_metadata *_metadata, const char *policy)
{
	struct mixer *mixer;
	int fd;

	set_pool_frames(SMALL_POOL);
	set_parameters("policy=%s tau_ms=20 tick_ms=5", policy);
	fd = region_open();
	EXPECT_STREQ(policy, region_cell(stats_of(fd).region, "policy"));
	mixer = mixer_start(map(fd, 3 * SMALL_POOL, MAP_SHARED), 3 * SMALL_POOL, 4);
	mixer_await(mixer, scaled(1000));
	EXPECT_TRUE(mixer_stop(mixer));
	EXPECT_GT(stats_of(fd).faults_major, 0);
	EXPECT_LE(stats_of(fd).peak_resident, SMALL_POOL);
}

/* Each policy gets a test, and so a time limit, of its own. */
#define VMP_POLICY(id)							\
	static char name_of_##id[] = #id;				\
	VM_TEST(policy, id##_keeps_every_page)				\
	{								\
		keeps_every_page(_metadata, hyphenate(name_of_##id));	\
	}
#include "policy/replace/list.h"
#undef VMP_POLICY

VM_FIXTURE(under_load);
FOR_SHARED_AND_PRIVATE(under_load);

VM_TEST(under_load, policies_switch)
{
	int fd = region_open();
	struct mixer *mixer;

	set_pool_frames(SMALL_POOL);
	set_parameters("tau_ms=20 tick_ms=5");
	mixer = mixer_start(map(fd, 3 * SMALL_POOL, variant->kind), 3 * SMALL_POOL, 4);
	for (const char *const *policy = live_policies; *policy; policy++) {
		/* Every switch from this policy, in quick succession. */
		for (const char *const *next = live_policies; *next; next++) {
			set_policy(fd, *next);
			set_policy(fd, *policy);
		}
		EXPECT_STREQ(*policy, region_cell(stats_of(fd).region, "policy"));
		mixer_await(mixer, scaled(100));
	}
	EXPECT_TRUE(mixer_stop(mixer));
}

VM_TEST(under_load, compressors_switch)
{
	int fd = region_open();
	struct mixer *mixer;

	set_pool_frames(SMALL_POOL);
	mixer = mixer_start(map(fd, 3 * SMALL_POOL, variant->kind), 3 * SMALL_POOL, 4);
	for (int i = 1; i <= 6; i++) {
		set_parameters("compressor=%s heap_codecs=%d", compressors[i % 3], i % 2);
		mixer_await(mixer, scaled(200));
	}
	EXPECT_TRUE(mixer_stop(mixer));
}

#define COUNTED_PAGES	(2 * SMALL_POOL)
#define COUNTING_LAPS	scaled(8)

static void *count_in_every_page(void *argument)
{
	struct page *pages = argument;

	for (size_t lap = 0; lap < COUNTING_LAPS; lap++)
		for (size_t i = 0; i < COUNTED_PAGES; i++)
			__atomic_fetch_add(pages[i].word, 1, __ATOMIC_RELAXED);
	return NULL;
}

VM_TEST(under_load, threads_fault_on_the_same_pages)
{
	struct page *pages = map(region_open(), COUNTED_PAGES, variant->kind);
	pthread_t threads[4];

	set_pool_frames(SMALL_POOL);
	for (size_t i = 0; i < ARRAY_SIZE(threads); i++)
		threads[i] = thread_start(count_in_every_page, pages);
	for (size_t i = 0; i < ARRAY_SIZE(threads); i++)
		thread_join(threads[i]);
	for (size_t i = 0; i < COUNTED_PAGES; i++)
		ASSERT_EQ(ARRAY_SIZE(threads) * COUNTING_LAPS, peek(pages + i));
	EXPECT_EQ(COUNTED_PAGES, events("faults_zero"));
}

VM_TEST_MAIN
