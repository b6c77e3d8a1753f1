// SPDX-License-Identifier: GPL-2.0
/* Whom load control suspends, and when it resumes them. */
#include <linux/minmax.h>

#include "kselftest_harness.h"

#include "policy/load.h"

#define POOL	1000
#define TURN	2000
#define TICK	50

static struct vmp_load load(unsigned long process, unsigned long wss, bool thrashing)
{
	return (struct vmp_load){
		.process = process, .wss = wss, .thrashing = thrashing, .for_ms = TURN,
	};
}

/* Returns the suspended regions as bits. */
static unsigned int decide(struct vmp_load *loads, unsigned int count)
{
	unsigned int suspended = 0;

	vmp_load_control(loads, count, POOL, TURN);
	for (unsigned int i = 0; i < count; i++)
		suspended |= loads[i].suspended << i;
	return suspended;
}

TEST(nobody_is_suspended_without_need_or_gain)
{
	struct vmp_load lone[] = { load(1, 5000, true) };
	struct vmp_load fitting[] = { load(1, 600, true), load(2, 300, true) };
	struct vmp_load calm[] = { load(1, 600, false), load(2, 600, false) };
	struct vmp_load one_process[] = { load(1, 600, true), load(1, 600, true) };
	struct vmp_load hopeless[] = { load(1, 5000, true), load(2, 600, false) };
	struct vmp_load small[] = { load(1, 900, true), load(2, 400, false) };

	EXPECT_EQ(0, decide(lone, 1));
	EXPECT_EQ(0, decide(fitting, 2));
	EXPECT_EQ(0, decide(calm, 2));
	EXPECT_EQ(0, decide(one_process, 2));
	EXPECT_EQ(0, decide(hopeless, 2));
	EXPECT_EQ(0, decide(small, 2));
}

TEST(the_lowest_priority_goes_first)
{
	struct vmp_load loads[] = { load(1, 450, true), load(2, 450, true), load(3, 450, true) };

	loads[1].priority = -1;
	loads[2].for_ms = 10 * TURN;
	EXPECT_EQ(1 << 1, decide(loads, 3));
}

TEST(a_region_resumes_as_soon_as_it_fits)
{
	struct vmp_load loads[] = { load(1, 600, false), load(2, 600, false) };

	loads[1].suspended = true;
	loads[1].for_ms = TICK;
	EXPECT_EQ(1 << 1, decide(loads, 2));
	loads[0].wss = 300;
	EXPECT_EQ(0, decide(loads, 2));
}

TEST(the_last_region_resumes_although_it_does_not_fit)
{
	struct vmp_load loads[] = { load(1, 5000, false) };

	loads[0].suspended = true;
	loads[0].for_ms = TICK;
	EXPECT_EQ(0, decide(loads, 1));
}

TEST(a_region_that_is_being_restored_is_spared)
{
	struct vmp_load loads[] = { load(1, 600, false), load(2, 600, true) };

	loads[0].priority = -1;
	loads[0].restore_ms = loads[0].for_ms;
	EXPECT_EQ(0, decide(loads, 2));
	loads[0].for_ms = 3 * loads[0].restore_ms;
	EXPECT_EQ(1 << 0, decide(loads, 2));
}

/* Runs three regions of which one fits at a time, and gives the share of the time each works. */
static void take_turns(int last_priority, unsigned long restore_ms, unsigned int percent[3])
{
	struct vmp_load loads[] = { load(1, 600, true), load(2, 600, true), load(3, 600, true) };
	unsigned int ran[3] = {}, before = 0, ticks = 10000;

	loads[2].priority = last_priority;
	for (unsigned int tick = 0; tick < ticks; tick++) {
		unsigned int after = decide(loads, 3);

		for (int i = 0; i < 3; i++) {
			struct vmp_load *load = &loads[i];

			load->for_ms = (before ^ after) >> i & 1 ? 0 : load->for_ms + TICK;
			load->restore_ms = load->suspended ? 0 : min(load->for_ms, restore_ms);
			load->thrashing = vmp_load_demand(loads, 3) > POOL;
			ran[i] += !load->suspended && load->for_ms >= restore_ms;
		}
		before = after;
	}
	for (int i = 0; i < 3; i++)
		percent[i] = 100 * ran[i] / ticks;
}

TEST(equals_take_equal_turns)
{
	unsigned int percent[3];

	take_turns(0, 0, percent);
	for (int i = 0; i < 3; i++) {
		EXPECT_GE(percent[i], 31);
		EXPECT_LE(percent[i], 35);
	}
}

TEST(a_low_priority_runs_less_but_does_not_starve)
{
	unsigned int percent[3];

	take_turns(-50, 0, percent);
	EXPECT_GE(percent[2], 5);
	EXPECT_LT(2 * percent[2], percent[0]);
}

TEST(restoring_takes_at_most_a_third_of_the_time)
{
	unsigned int percent[3];

	for (unsigned long restore_ms = TICK; restore_ms <= 4 * TURN; restore_ms *= 2) {
		take_turns(0, restore_ms, percent);
		for (int i = 0; i < 3; i++)
			EXPECT_GE(percent[i], 20);
	}
}

TEST_HARNESS_MAIN
