// SPDX-License-Identifier: GPL-2.0
/* The rules of PFF, and of the other ways to divide the pool. */
#include "kselftest_harness.h"

#include "policy/quota.h"

#define POOL	1000
#define TAU	1000
#define TICK	50
#define FAST	5000

static const struct vmp_pff pff = { .low = 20, .high = 200 };

static struct vmp_claim claim(unsigned long quota, unsigned long wss, unsigned long fault_rate)
{
	return (struct vmp_claim){
		.quota = quota, .wss = wss, .fault_rate = fault_rate,
		.minimum = 16, .touched = 100000, .measured = true,
	};
}

static unsigned long step(struct vmp_claim one)
{
	return vmp_pff_step(&pff, &one);
}

static void settle(enum vmp_allocation allocation, struct vmp_claim *claims, unsigned int count)
{
	for (int round = 0; round < 40; round++)
		vmp_quota_assign(allocation, &pff, claims, count, POOL);
}

TEST(a_quota_moves_only_outside_the_thresholds)
{
	EXPECT_EQ(500, step(claim(400, 100, 201)));
	EXPECT_EQ(400, step(claim(400, 100, 200)));
	EXPECT_EQ(400, step(claim(400, 100, 20)));
	/* A quarter of the way to 100 + 100 / 8 + 16. */
	EXPECT_EQ(332, step(claim(400, 100, 19)));
}

TEST(steps_scale_with_the_quota)
{
	EXPECT_EQ(32, step(claim(16, 0, FAST)));
	EXPECT_EQ(50000, step(claim(40000, 0, FAST)));
}

TEST(growth_stops_at_the_limit_and_at_the_pages_touched)
{
	struct vmp_claim one = claim(400, 100, FAST);

	one.limit = 410;
	EXPECT_EQ(410, step(one));
	one.limit = 0;
	one.touched = 400;
	EXPECT_EQ(466, step(one));
}

TEST(shrinking_ends_at_the_working_set_or_the_minimum)
{
	struct vmp_claim claims[] = { claim(500, 100, 0), claim(500, 0, 0) };

	claims[1].minimum = 40;
	settle(VMP_ALLOCATION_PFF, claims, 2);
	EXPECT_EQ(128, claims[0].quota);
	EXPECT_EQ(40, claims[1].quota);
}

TEST(growth_takes_free_frames_before_a_neighbours)
{
	struct vmp_claim claims[] = { claim(400, 400, FAST), claim(500, 100, 0) };

	claims[1].measured = false;
	vmp_quota_assign(VMP_ALLOCATION_PFF, &pff, claims, 2, POOL);
	EXPECT_EQ(500, claims[0].quota);
	EXPECT_EQ(500, claims[1].quota);
	settle(VMP_ALLOCATION_PFF, claims, 2);
	EXPECT_EQ(128, claims[1].quota);
	EXPECT_EQ(POOL - 128, claims[0].quota);
}

TEST(a_hog_leaves_a_calm_neighbour_its_working_set)
{
	struct vmp_claim claims[] = { claim(300, 5000, FAST), claim(691, 600, 0) };

	settle(VMP_ALLOCATION_PFF, claims, 2);
	EXPECT_EQ(691, claims[1].quota);
	EXPECT_EQ(309, claims[0].quota);
}

TEST(a_newcomer_gets_more_the_longer_the_others_rest)
{
	struct vmp_claim claims[] = { claim(64, 5000, FAST), claim(POOL, POOL, 0) };

	settle(VMP_ALLOCATION_PFF, claims, 2);
	EXPECT_EQ(POOL / 4, claims[0].quota);
	claims[1].asleep = true;
	settle(VMP_ALLOCATION_PFF, claims, 2);
	EXPECT_EQ(POOL / 2, claims[0].quota);
	claims[1].idle = true;
	settle(VMP_ALLOCATION_PFF, claims, 2);
	EXPECT_EQ(POOL - 16, claims[0].quota);
}

/* A loop over 800 pages that takes two windows, so that it shows a working set of 400. */
TEST(a_slow_loop_does_not_make_the_quota_oscillate)
{
	struct vmp_claim one = claim(64, 400, 0);
	struct vmp_backoff backoff = {};
	unsigned int late_ticks = 0, late_faulting = 0;

	one.touched = 800;
	for (unsigned long now = 0; now < 600 * TAU; now += TICK) {
		one.fault_rate = one.quota < 800 ? 400 : 0;
		one.shrink_backoff = vmp_backoff_update(&backoff, &pff, one.fault_rate, TICK, TAU);
		vmp_quota_assign(VMP_ALLOCATION_PFF, &pff, &one, 1, POOL);
		late_ticks += now >= 200 * TAU;
		late_faulting += now >= 200 * TAU && one.fault_rate;
	}
	EXPECT_LT(late_faulting, late_ticks / 200);
}

TEST(a_shrink_that_lasts_resets_the_backoff)
{
	struct vmp_backoff backoff = { .delay = 8 * TAU };

	EXPECT_TRUE(vmp_backoff_update(&backoff, &pff, 0, 8 * TAU, TAU));
	EXPECT_FALSE(vmp_backoff_update(&backoff, &pff, 0, 3 * TAU, TAU));
	EXPECT_TRUE(vmp_backoff_update(&backoff, &pff, FAST, TICK, TAU));
	EXPECT_FALSE(vmp_backoff_update(&backoff, &pff, 0, TICK, TAU));
}

TEST(the_simple_modes)
{
	struct vmp_claim claims[] = { claim(0, 0, 0), claim(0, 0, 0), claim(0, 0, 0) };

	claims[0].limit = 600;
	claims[1].touched = 300000;
	claims[2].touched = 100000;

	vmp_quota_assign(VMP_ALLOCATION_EQUAL, &pff, claims, 3, POOL);
	EXPECT_TRUE(claims[0].quota == 333 && claims[1].quota == 333 && claims[2].quota == 333);
	vmp_quota_assign(VMP_ALLOCATION_PROPORTIONAL, &pff, claims, 3, POOL);
	EXPECT_TRUE(claims[0].quota == 200 && claims[1].quota == 600 && claims[2].quota == 200);
	vmp_quota_assign(VMP_ALLOCATION_FIXED, &pff, claims, 3, POOL);
	EXPECT_TRUE(claims[0].quota == 600 && claims[1].quota == 200 && claims[2].quota == 200);
	vmp_quota_assign(VMP_ALLOCATION_NONE, &pff, claims, 3, POOL);
	EXPECT_TRUE(claims[0].quota == 600 && claims[1].quota == POOL && claims[2].quota == POOL);
}

TEST(quotas_fit_the_pool_and_keep_their_bounds)
{
	unsigned int seed = 1;

	for (int round = 0; round < 20000; round++) {
		enum vmp_allocation allocation = rand_r(&seed) % VMP_ALLOCATION_FIXED;
		unsigned int count = 1 + rand_r(&seed) % 8;
		struct vmp_claim claims[8];
		unsigned long total = 0;

		for (unsigned int i = 0; i < count; i++) {
			claims[i] = claim(rand_r(&seed) % 1500, rand_r(&seed) % 1500,
					  rand_r(&seed) % 300);
			claims[i].minimum += rand_r(&seed) % 100;
			claims[i].limit = rand_r(&seed) % 2 * (116 + rand_r(&seed) % 1500);
			claims[i].touched = 1 + rand_r(&seed) % 3000;
			claims[i].asleep = rand_r(&seed) % 4 == 0;
			claims[i].idle = claims[i].asleep && rand_r(&seed) % 2;
		}
		vmp_quota_assign(allocation, &pff, claims, count, POOL);
		for (unsigned int i = 0; i < count; i++) {
			ASSERT_GE(claims[i].quota, claims[i].minimum);
			ASSERT_LE(claims[i].quota, claims[i].limit ?: POOL);
			total += claims[i].quota;
		}
		ASSERT_LE(total, POOL) TH_LOG("round %d", round);
	}
}

TEST_HARNESS_MAIN
