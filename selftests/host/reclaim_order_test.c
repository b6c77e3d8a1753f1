// SPDX-License-Identifier: GPL-2.0
/* Which region gives up frames first, and which free frames a region may take. */
#include "kselftest_harness.h"

#include "policy/reclaim_order.h"

#define TICK	50
#define IDLE	30000

static struct vmp_usage usage(unsigned long resident, unsigned long quota, unsigned long wss,
			      unsigned long not_run_ms)
{
	return (struct vmp_usage){
		.resident = resident, .quota = quota, .wss = wss, .not_run_ms = not_run_ms,
		.minimum = 16, .touched = 100000,
	};
}

static u64 rank(struct vmp_usage one, bool any_region)
{
	const struct vmp_reclaim_rules rules = { TICK, IDLE, any_region };

	return vmp_reclaim_rank(&one, &rules);
}

static unsigned long spare(struct vmp_usage one, bool near_oom)
{
	return vmp_reclaimable_frames(&one, near_oom);
}

static unsigned long left_of_100(struct vmp_usage one)
{
	return vmp_frames_unreserved(&one, 100);
}

TEST(the_reason_outranks_the_size)
{
	const struct vmp_usage in_order[] = {
		usage(102, 100, 100, 0), usage(101, 100, 100, 0),		/* over quota */
		usage(300, 300, 300, IDLE + 1), usage(200, 200, 200, IDLE + 1),	/* idle */
		usage(900, 900, 100, 0), usage(1000, 1000, 800, 0),		/* unused frames */
		usage(9000, 9000, 9000, 0), usage(8000, 8000, 8000, 0),		/* large */
		usage(16, 16, 0, IDLE + 1),
	};

	for (size_t i = 1; i < ARRAY_SIZE(in_order); i++) {
		EXPECT_GT(rank(in_order[i - 1], true), rank(in_order[i], true))
			TH_LOG("at %zu", i);
	}
}

TEST(a_quota_protects_a_region_until_it_is_idle)
{
	EXPECT_EQ(0, rank(usage(500, 500, 10, IDLE), false));
	EXPECT_NE(0, rank(usage(500, 500, 10, IDLE + 1), false));
	EXPECT_NE(0, rank(usage(501, 500, 500, 0), false));
}

TEST(a_working_set_is_believed_for_four_ticks)
{
	const struct vmp_usage larger = usage(600, 600, 600, 0);

	EXPECT_LT(rank(usage(500, 500, 500, 4 * TICK), true), rank(larger, true));
	EXPECT_GT(rank(usage(500, 500, 500, 4 * TICK + 1), true), rank(larger, true));
}

TEST(held_frames_and_the_minimum_are_not_offered)
{
	struct vmp_usage pinned = usage(500, 100, 0, IDLE + 1);

	pinned.held = 500;
	EXPECT_EQ(0, rank(pinned, true));
	EXPECT_EQ(0, spare(pinned, true));
	EXPECT_EQ(0, rank(usage(16, 16, 0, IDLE + 1), true));
}

TEST(the_working_set_is_spare_only_asleep_or_near_oom)
{
	/* A working set of 80 needs 80 + 80 / 8 + 16 frames. */
	EXPECT_EQ(500 - 106, spare(usage(500, 500, 80, VMP_ASLEEP_MS), false));
	EXPECT_EQ(500 - 16, spare(usage(500, 500, 80, VMP_ASLEEP_MS + 1), false));
	EXPECT_EQ(500 - 16, spare(usage(500, 500, 80, 0), true));
}

TEST(a_hog_leaves_a_neighbour_its_room_to_grow)
{
	struct vmp_usage unused = usage(0, 64, 0, 0);

	EXPECT_EQ(100 - 26, left_of_100(usage(80, 500, 80, 0)));
	/* The room ends at the quota, and at the last free frame. */
	EXPECT_EQ(100 - 10, left_of_100(usage(80, 90, 80, 0)));
	EXPECT_EQ(0, left_of_100(usage(80, 500, 400, 0)));
	EXPECT_EQ(100, left_of_100(usage(200, 500, 80, 0)));
	unused.touched = 0;
	EXPECT_EQ(100, left_of_100(unused));
}

TEST_HARNESS_MAIN
