// SPDX-License-Identifier: GPL-2.0
/* When the stored copies of resident pages are worth their RAM. */
#include "kselftest_harness.h"

#include "policy/copy_return.h"

#define FRAMES		4000
#define BUFFER		100
#define LENGTH		1365

/*
 * Evicts ten times the frames. Of each 100 evictions, `clean` are of a page that has kept its
 * copy for a whole turnover, and for each 1,000 there are so many rescues.
 */
static void evict(struct vmp_copy_return *state, int clean, int rescues)
{
	for (int i = 0; i < 10 * FRAMES; i++) {
		bool saved = i % 100 < clean && vmp_copy_return_keeps(state);

		state->evictions++;
		state->saved += saved;
		state->held += saved * LENGTH * FRAMES;
		state->stored_bytes += LENGTH;
		state->buffered += BUFFER;
		state->rescues += i % 1000 < rescues;
		vmp_copy_return_update(state, FRAMES, 4096);
	}
}

TEST(copies_pay_where_more_frames_would_save_nothing)
{
	struct vmp_copy_return state = {};

	evict(&state, 70, 0);
	EXPECT_FALSE(state.wasteful);
}

/* The copies of 4,000 pages take 2,000 frames, which break even at 25 rescues in 1,000. */
TEST(copies_give_way_to_frames_that_save_more)
{
	struct vmp_copy_return state = {};

	evict(&state, 70, 20);
	EXPECT_FALSE(state.wasteful);
	evict(&state, 70, 30);
	EXPECT_TRUE(state.wasteful);
}

TEST(samples_show_that_copies_pay_again)
{
	struct vmp_copy_return state = {};
	int kept = 0;

	evict(&state, 70, 100);
	for (int i = 0; i < 1300; i++)
		kept += vmp_copy_return_keeps(&state);
	EXPECT_EQ(100, kept);
	evict(&state, 70, 5);
	EXPECT_FALSE(state.wasteful);
}

TEST_HARNESS_MAIN
