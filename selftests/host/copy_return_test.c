// SPDX-License-Identifier: GPL-2.0
/* When the stored copies of resident pages are worth their RAM. */
#include "kselftest_harness.h"

#include "policy/copy_return.h"

#define FRAMES		4000
#define BUFFER		100
#define LENGTH		1365
/* This many rescues stand for a region without a budget. */
#define NO_BUDGET	1000

/*
 * Evicts ten times the frames. Each victim that has kept its copy has done so for a whole
 * turnover, with that outcome. For each 1,000 evictions there are so many rescues.
 */
static void evict(struct vmp_copy_return *state, enum vmp_copy_class class,
		  enum vmp_copy_outcome outcome, int rescues)
{
	for (int i = 0; i < 10 * FRAMES; i++) {
		if (vmp_copy_return_keeps(state, class)) {
			state->classes[class].held += LENGTH * FRAMES;
			vmp_copy_return_note(state, class, outcome);
		}
		vmp_copy_return_note_eviction(state, class, LENGTH, BUFFER);
		state->rescues += i % 1000 < rescues;
		vmp_copy_return_update(state, FRAMES, 4096, rescues != NO_BUDGET);
	}
}

static bool copies_pay(enum vmp_copy_class class, enum vmp_copy_outcome outcome, int rescues)
{
	struct vmp_copy_return state = {};

	evict(&state, class, outcome, rescues);
	return !state.classes[class].verdict.wasteful;
}

TEST(copies_pay_where_more_frames_would_save_nothing)
{
	EXPECT_TRUE(copies_pay(VMP_CLASS_BYTES, VMP_COPY_REUSED, 0));
	EXPECT_TRUE(copies_pay(VMP_CLASS_BYTES, VMP_COPY_PATCHED, 0));
	EXPECT_TRUE(copies_pay(VMP_CLASS_WORDS, VMP_COPY_REUSED, 0));
}

TEST(copies_that_save_nothing_never_pay)
{
	EXPECT_FALSE(copies_pay(VMP_CLASS_WORDS, VMP_COPY_TRAPPED, 0));
	EXPECT_FALSE(copies_pay(VMP_CLASS_BYTES, VMP_COPY_OUTDATED, 0));
}

/* These copies halve the work of a fault, and take 1,300 to 2,000 of the frames. */
TEST(copies_give_way_to_frames_that_halve_the_faults)
{
	EXPECT_TRUE(copies_pay(VMP_CLASS_BYTES, VMP_COPY_REUSED, 45));
	EXPECT_FALSE(copies_pay(VMP_CLASS_BYTES, VMP_COPY_REUSED, 85));
}

TEST(copies_that_save_less_give_way_sooner)
{
	EXPECT_FALSE(copies_pay(VMP_CLASS_BYTES, VMP_COPY_PATCHED, 45));
	EXPECT_FALSE(copies_pay(VMP_CLASS_WORDS, VMP_COPY_REUSED, 60));
}

TEST(under_a_fixed_limit_copies_stay_while_they_save_compressions)
{
	EXPECT_TRUE(copies_pay(VMP_CLASS_WORDS, VMP_COPY_REUSED, NO_BUDGET));
	EXPECT_TRUE(copies_pay(VMP_CLASS_BYTES, VMP_COPY_PATCHED, NO_BUDGET));
	EXPECT_FALSE(copies_pay(VMP_CLASS_WORDS, VMP_COPY_TRAPPED, NO_BUDGET));
}

TEST(samples_show_that_copies_pay_again)
{
	struct vmp_copy_return state = {};
	int kept = 0;

	evict(&state, VMP_CLASS_BYTES, VMP_COPY_REUSED, 200);
	for (int i = 0; i < 1300; i++)
		kept += vmp_copy_return_keeps(&state, VMP_CLASS_BYTES);
	EXPECT_EQ(100, kept);
	evict(&state, VMP_CLASS_BYTES, VMP_COPY_REUSED, 45);
	EXPECT_FALSE(state.classes[VMP_CLASS_BYTES].verdict.wasteful);
}

TEST(large_region_keeps_few_copies_before_its_first_verdict)
{
	struct vmp_copy_return state = {};
	int kept = 0;

	for (int i = 0; i < 8192 + 130000; i++)
		kept += vmp_copy_return_keeps(&state, VMP_CLASS_BYTES);
	EXPECT_EQ(8192 + 10000, kept);
}

TEST(patches_are_tried_seldom_while_they_fail)
{
	struct vmp_copy_return state = {};
	int tried = 0;

	evict(&state, VMP_CLASS_BYTES, VMP_COPY_OUTDATED, 0);
	for (int i = 0; i < 1100; i++)
		tried += vmp_copy_return_patches(&state);
	EXPECT_EQ(100, tried);
	evict(&state, VMP_CLASS_BYTES, VMP_COPY_PATCHED, 0);
	EXPECT_FALSE(state.patch_verdict.wasteful);
}

TEST_HARNESS_MAIN
