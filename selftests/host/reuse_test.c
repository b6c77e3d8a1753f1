// SPDX-License-Identifier: GPL-2.0
/* The recorder's estimates, from the scans that a model of a program would give. */
#include "kselftest_harness.h"

#include "record/bands.c"
#include "record/reuse.c"
#include "recording/recording.c"

#define SCAN_MS	100

FIXTURE(model) {
	uint32_t *last_use_ms;	/* 0: untouched */
	size_t pages;
	uint32_t now_ms;
	struct reuse_tracker tracker;
	struct recorded_reuse reuse;
};

FIXTURE_SETUP(model) {
	self->last_use_ms = calloc(1 << 20, sizeof(uint32_t));
	self->now_ms = SCAN_MS;
}

FIXTURE_TEARDOWN(model) {
	free(self->last_use_ms);
	reuse_free(&self->tracker);
}

static void use(FIXTURE_DATA(model) * self, size_t first, size_t count)
{
	for (size_t page = first; page < first + count; page++)
		self->last_use_ms[page] = self->now_ms;
	if (first + count > self->pages)
		self->pages = first + count;
}

static void scan(FIXTURE_DATA(model) * self)
{
	for (size_t index = 0; index < self->pages; index++) {
		struct vmpolicy_page page = {
			.index = index,
			.idle_ms = self->now_ms - self->last_use_ms[index],
		};

		if (self->last_use_ms[index])
			reuse_add_page(&self->tracker, &page);
	}
	reuse_end_scan(&self->tracker, self->now_ms, self->now_ms, &self->reuse);
	self->now_ms += SCAN_MS;
}

static uint64_t faults_at(FIXTURE_DATA(model) * self, uint64_t frames)
{
	uint64_t faults = 0;

	for (unsigned int i = 0; i < BUCKETS; i++)
		faults += bucket_top(i) > frames ? self->reuse.by_distance[i] : 0;
	return faults;
}

TEST(buckets_cover_every_value_closely) {
	for (uint64_t value = 0; value < 1ULL << 35; value += value / 97 + 1) {
		unsigned int bucket = bucket_of(value);

		ASSERT_GE(bucket_top(bucket), value);
		ASSERT_LE(bucket_top(bucket), value + value / 32);
		ASSERT_EQ(bucket, bucket_of(bucket_top(bucket)));
	}
	EXPECT_EQ(BUCKETS - 1, bucket_of(UINT64_MAX));
}

/* Under LRU a loop faults on every use until it fits, and then never. */
TEST_F(model, a_slow_loop_has_a_cliff_at_its_length) {
	for (size_t step = 0; step < 40; step++) {
		use(self, step % 10 * 100, 100);
		scan(self);
	}
	/* Of 3000 uses, the first 100 pass for the reference bits of first touches. */
	EXPECT_EQ(2900, faults_at(self, 990));
	EXPECT_EQ(0, faults_at(self, 1030));
	EXPECT_EQ(0, self->reuse.hot);
}

TEST_F(model, a_stream_adds_nothing_to_the_hot_set) {
	for (size_t step = 0; step < 20; step++) {
		use(self, 0, 200);
		/* The scan after a first touch sees its reference bit too. */
		use(self, 200 + step * 1000, 1500);
		scan(self);
	}
	EXPECT_EQ(200, self->reuse.hot);
	EXPECT_EQ(0, faults_at(self, 210));
	EXPECT_EQ(18 * 200, faults_at(self, 190));
}

TEST_F(model, scans_between_the_modules_samples_change_nothing) {
	for (size_t step = 0; step < 20; step++) {
		use(self, 0, 200);
		use(self, 200 + step * 1000, 1500);
		for (int i = 0; i < 3; i++)
			scan(self);
	}
	EXPECT_EQ(200, self->reuse.hot);
	EXPECT_EQ(0, faults_at(self, 210));
}

TEST_F(model, two_phases_need_only_the_larger) {
	use(self, 0, 3000);
	for (size_t step = 0; step < 40; step++) {
		use(self, step < 20 ? 0 : 1000, step < 20 ? 1000 : 2000);
		scan(self);
	}
	EXPECT_EQ(2000, self->reuse.hot);
	/* The second phase's pages come back once. */
	EXPECT_EQ(2000, faults_at(self, 2070));
}

TEST_F(model, a_sample_stands_for_a_large_region) {
	use(self, 0, 1 << 20);
	for (size_t step = 0; step < 5; step++) {
		use(self, 12345, 100000);
		scan(self);
	}
	EXPECT_LE(self->tracker.known.room, MAX_TRACKED);
	EXPECT_GT(self->reuse.hot, 95000);
	EXPECT_LT(self->reuse.hot, 105000);
}

TEST(bands_stay_few_and_leave_out_holes) {
	static struct band_sums sums;
	static struct recorded_ages ages;
	const uint64_t far = 1ULL << 34;

	for (uint64_t i = 0; i < 100000; i++) {
		struct vmpolicy_page page = {
			.index = i < 65536 ? i : far + i - 65536,
			.idle_ms = i < 65536 ? 10 : 50,
		};

		bands_add_page(&sums, &page);
	}
	bands_finish(&sums, &ages);
	EXPECT_EQ(1024, ages.band_pages);
	ASSERT_EQ(64 + 34, ages.count);
	EXPECT_EQ(10, ages.bands[63].idle_ms);
	EXPECT_EQ(far, ages.bands[64].index);
	EXPECT_EQ(50, ages.bands[64].idle_ms);
}

TEST_HARNESS_MAIN
