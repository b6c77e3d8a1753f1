// SPDX-License-Identifier: GPL-2.0
/* The arithmetic of the fault rate. */
#include "kselftest_harness.h"

#include "policy/fault_rate.h"

#define TAU	1000
#define TICK	50

/* The rate after `ticks` periods, with `faults` in every `spacing`th of them. */
static unsigned long rate_after(unsigned long ticks, unsigned long faults, unsigned long spacing,
				unsigned long tau)
{
	struct vmp_fault_count count = {};
	unsigned long rate = 0;

	for (unsigned long tick = 0; tick < ticks; tick++) {
		count.faults += tick % spacing ? 0 : faults;
		rate = vmp_fault_rate_update(&count, rate, TICK, tau);
	}
	return rate;
}

/* A tick is a fifth of the span, so each closes a fifth of the gap to 2000 a second. */
TEST(it_is_a_moving_average_over_a_quarter_of_the_window)
{
	EXPECT_EQ(400, rate_after(1, 100, 1, TAU));
	EXPECT_EQ(720, rate_after(2, 100, 1, TAU));
	EXPECT_EQ(2000, rate_after(100, 100, 1, TAU));
}

TEST(it_falls_to_zero_after_a_burst)
{
	EXPECT_EQ(320, rate_after(2, 100, 1000, TAU));
	EXPECT_EQ(0, rate_after(100, 100, 1000, TAU));
}

TEST(a_period_longer_than_the_span_stands_alone)
{
	struct vmp_fault_count count = { .faults = 30 };

	EXPECT_EQ(10, vmp_fault_rate_update(&count, 5000, 3000, TAU));
	EXPECT_EQ(0, count.faults);
}

/* Each fault adds a fifteenth to the rate, which would round to nothing by itself. */
TEST(a_long_window_does_not_hide_sparse_faults)
{
	EXPECT_EQ(0, rate_after(14, 1, 1, 60 * TAU));
	EXPECT_EQ(1, rate_after(15, 1, 1, 60 * TAU));
	EXPECT_EQ(20, rate_after(3000, 1, 1, 60 * TAU));
}

TEST(the_remainder_of_a_long_window_does_not_swell_a_short_one)
{
	struct vmp_fault_count count = { .faults = 14 };

	EXPECT_EQ(0, vmp_fault_rate_update(&count, 0, TICK, 60 * TAU));
	EXPECT_EQ(0, vmp_fault_rate_update(&count, 0, TICK, TAU));
}

static bool exceeds_200(unsigned long faults, unsigned long rate)
{
	const struct vmp_fault_count count = { .faults = faults };

	return vmp_fault_rate_exceeds(&count, rate, 200, TICK);
}

TEST(a_burst_exceeds_a_threshold_before_its_tick_ends)
{
	EXPECT_FALSE(exceeds_200(10, 200));
	EXPECT_TRUE(exceeds_200(11, 0));
	EXPECT_TRUE(exceeds_200(0, 201));
}

TEST_HARNESS_MAIN
