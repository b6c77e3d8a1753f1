// SPDX-License-Identifier: GPL-2.0
/* What read-ahead plans for each kind of access. */
#include "kselftest_harness.h"

#include "policy/readahead.h"

#define MOST	16
#define PAGES	(1 << 20)

/* A pager with room for everything. */
struct pager {
	struct vmp_readahead state;
	bool ahead[PAGES];
	unsigned int faults, read_ahead;
};

static struct pager pager;

static void touch(unsigned long index)
{
	struct vmp_run run;

	if (pager.ahead[index]) {
		pager.ahead[index] = false;
		vmp_readahead_feedback(&pager.state, true);
		return;
	}
	pager.faults++;
	run = vmp_readahead_plan(&pager.state, index, MOST, &(struct vmp_stream){});
	pager.read_ahead += run.pages;
	while (run.pages--)
		pager.ahead[(index += run.stride) % PAGES] = true;
}

TEST(a_run_doubles_up_to_the_most_allowed)
{
	static const unsigned int expected[] = { 0, 2, 4, 8, 16, 16 };
	unsigned long index = 5000;

	for (unsigned int i = 0; i < ARRAY_SIZE(expected); i++) {
		struct vmp_run run = vmp_readahead_plan(&pager.state, index, MOST, &(struct vmp_stream){});

		EXPECT_EQ(expected[i], run.pages);
		index += run.pages + 1;
	}
}

TEST(strides_are_followed_both_ways)
{
	static const long strides[] = { 1, -1, 7, -64 };

	for (unsigned int i = 0; i < ARRAY_SIZE(strides); i++) {
		pager.faults = 0;
		for (long n = 0; n < 1700; n++)
			touch(200000 * (i + 1) + n * strides[i]);
		EXPECT_LE(pager.faults, 1700 / (MOST + 1) + 6) TH_LOG("stride %ld", strides[i]);
	}
}

TEST(interleaved_streams_are_all_followed)
{
	for (unsigned long n = 0; n < 1700; n++)
		for (unsigned long stream = 1; stream <= 4; stream++)
			touch(stream * 100000 + n);
	EXPECT_LE(pager.faults, 4 * (1700 / (MOST + 1) + 6));
}

TEST(random_faults_read_almost_nothing_ahead)
{
	unsigned int seed = 1;

	for (int n = 0; n < 20000; n++)
		touch(rand_r(&seed) % 16384);
	EXPECT_LT(pager.read_ahead, pager.faults / 100);
}

TEST(waste_stops_it_and_a_real_stream_starts_it_again)
{
	for (int n = 0; n < 32; n++)
		vmp_readahead_feedback(&pager.state, false);
	for (unsigned long n = 0; n < 50; n++)
		touch(1000 + n);
	EXPECT_EQ(0, pager.read_ahead);

	for (unsigned long n = 50; n < 1000; n++)
		touch(1000 + n);
	pager.faults = 0;
	for (unsigned long n = 1000; n < 2700; n++)
		touch(1000 + n);
	EXPECT_EQ(1700 / (MOST + 1), pager.faults);
}

TEST_HARNESS_MAIN
