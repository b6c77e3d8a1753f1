// SPDX-License-Identifier: GPL-2.0
/* When a region counts as thrashing, and how its turn is timed. */
#include "kselftest_harness.h"

#include "policy/load_history.h"

#define POOL	1000
#define TURN	2000
#define HIGH	200

static const struct vmp_activity starved = { .wss = 600, .resident = 599, .fault_rate = HIGH + 1 };

static struct vmp_load observe(struct vmp_load_history *history, struct vmp_activity activity,
			       unsigned long free, s64 now_ms)
{
	const struct vmp_round round = {
		.now_ms = now_ms, .pool = POOL, .free = free, .pff_high = HIGH, .turn_ms = TURN,
	};

	return vmp_load_observe(history, &activity, &round);
}

static bool thrashes_after(s64 ms, struct vmp_activity activity, unsigned long free)
{
	struct vmp_load_history history;

	vmp_load_history_init(&history, 0, TURN);
	return observe(&history, activity, free, ms).thrashing;
}

TEST(thrashing_lasts_over_an_eighth_of_a_turn)
{
	EXPECT_FALSE(thrashes_after(TURN / 8, starved, 0));
	EXPECT_TRUE(thrashes_after(TURN / 8 + 1, starved, 0));
}

TEST(thrashing_is_faulting_fast_for_want_of_frames)
{
	struct vmp_activity slow = starved, fitting = starved, blocked = starved;

	slow.fault_rate = HIGH;
	fitting.resident = fitting.wss;
	blocked.blocked = true;
	EXPECT_FALSE(thrashes_after(TURN, slow, 0));
	EXPECT_FALSE(thrashes_after(TURN, fitting, 0));
	EXPECT_FALSE(thrashes_after(TURN, blocked, 0));
	EXPECT_FALSE(thrashes_after(TURN, starved, POOL / 8 + 1));
	EXPECT_TRUE(thrashes_after(TURN, starved, POOL / 8));
}

TEST(a_calm_round_or_an_exempt_one_starts_the_spell_again)
{
	struct vmp_load_history history;

	vmp_load_history_init(&history, 0, TURN);
	observe(&history, starved, POOL, 1000);
	EXPECT_FALSE(observe(&history, starved, 0, 1000 + TURN / 8).thrashing);
	vmp_load_exempt(&history, 2000);
	EXPECT_FALSE(observe(&history, starved, 0, 2000 + TURN / 8).thrashing);
	EXPECT_TRUE(observe(&history, starved, 0, 2001 + TURN / 8).thrashing);
}

static bool is_interactive_if_it_waits_every(unsigned int ticks)
{
	struct vmp_activity activity = {};
	struct vmp_load_history history;
	bool always = true;

	vmp_load_history_init(&history, 0, TURN);
	for (unsigned int tick = 1; tick <= 1000; tick++) {
		activity.pauses = vmp_pauses_update(activity.pauses, tick % ticks == 0);
		always &= tick < 900 || observe(&history, activity, 0, tick * 50).interactive;
	}
	return always;
}

TEST(a_region_that_waits_now_and_then_is_interactive)
{
	EXPECT_TRUE(is_interactive_if_it_waits_every(1));
	EXPECT_TRUE(is_interactive_if_it_waits_every(16));
	EXPECT_FALSE(is_interactive_if_it_waits_every(40));
}

TEST(so_is_one_that_has_only_just_stopped_growing)
{
	const struct vmp_activity loaded = { .peak_touched = 500 };
	struct vmp_load_history history;

	vmp_load_history_init(&history, 0, TURN);
	EXPECT_TRUE(observe(&history, loaded, 0, 1000).interactive);
	EXPECT_TRUE(observe(&history, loaded, 0, 1000 + TURN / 8 - 1).interactive);
	EXPECT_FALSE(observe(&history, loaded, 0, 1000 + TURN / 8).interactive);
}

TEST(a_restore_is_timed_apart_from_the_turn)
{
	const struct vmp_activity blocked = { .blocked = true }, running = {};
	struct vmp_load_history history;
	struct vmp_load load;

	vmp_load_history_init(&history, 0, TURN);
	EXPECT_EQ(TURN, observe(&history, running, 0, 0).for_ms);
	vmp_load_record(&history, true, 1000);
	vmp_load_record(&history, true, 1500);
	load = observe(&history, blocked, 0, 3000);
	EXPECT_TRUE(load.suspended);
	EXPECT_EQ(2000, load.for_ms);
	EXPECT_EQ(0, load.restore_ms);

	vmp_load_record(&history, false, 3000);
	EXPECT_EQ(4000, observe(&history, blocked, 0, 7000).restore_ms);
	EXPECT_EQ(5000, observe(&history, running, 0, 8000).restore_ms);
	load = observe(&history, running, 0, 9000);
	EXPECT_EQ(6000, load.for_ms);
	EXPECT_EQ(5000, load.restore_ms);
}

TEST_HARNESS_MAIN
