// SPDX-License-Identifier: GPL-2.0
/* How long a region's idle pages wait, and when it counts as having woken. */
#include "kselftest_harness.h"

#include "policy/idle.h"

#define IDLE	1000
#define PAGES	6400

/* Returns the wait in scans, at the next one. */
static unsigned int wait_at(struct vmp_idle_history *history, s64 now_ms)
{
	history->scanned_at_ms = now_ms - IDLE;
	return vmp_idle_begin_scan(history, now_ms, IDLE);
}

/* Returns the faults until it has woken, or 0 if it has not. */
static unsigned int fault_every(struct vmp_idle_history *history, s64 from_ms, s64 gap_us)
{
	for (unsigned int faults = 0; faults < PAGES; faults++)
		if (vmp_idle_note_fault(history, faults, PAGES,
					from_ms + faults * gap_us / 1000, IDLE))
			return faults;
	return 0;
}

TEST(scans_come_four_times_in_idle_ms)
{
	struct vmp_idle_history history = {};

	EXPECT_EQ(0, vmp_idle_begin_scan(&history, IDLE / 4 - 1, IDLE));
	EXPECT_EQ(4, vmp_idle_begin_scan(&history, IDLE / 4, IDLE));
	EXPECT_EQ(0, vmp_idle_begin_scan(&history, IDLE / 4, IDLE));
}

TEST(only_a_burst_of_faults_is_a_waking)
{
	struct vmp_idle_history history = {};

	EXPECT_EQ(0, fault_every(&history, IDLE, 10));
	vmp_idle_note_stored(&history, PAGES, 2 * IDLE);
	EXPECT_EQ(0, fault_every(&history, 3 * IDLE, 2000));
	EXPECT_EQ(PAGES / 64, fault_every(&history, 100 * IDLE, 10));
}

TEST(the_wait_doubles_with_each_early_waking_and_is_forgotten_in_time)
{
	struct vmp_idle_history history = {};
	s64 now_ms = 0;

	for (unsigned int i = 1; i <= 6; i++) {
		now_ms += 20 * IDLE;
		vmp_idle_note_stored(&history, PAGES, now_ms - IDLE);
		fault_every(&history, now_ms, 10);
		EXPECT_EQ(i < 4 ? 4U << i : 64, wait_at(&history, now_ms));
	}
	EXPECT_EQ(64, wait_at(&history, now_ms + 31 * 16 * IDLE));
	EXPECT_EQ(32, wait_at(&history, now_ms + 33 * 16 * IDLE));
}

TEST(a_late_waking_teaches_nothing_even_after_a_trickle_of_pages)
{
	struct vmp_idle_history history = {};

	vmp_idle_note_stored(&history, PAGES, IDLE);
	vmp_idle_note_stored(&history, 3, 19 * IDLE);
	EXPECT_GT(fault_every(&history, 20 * IDLE, 10), 0);
	EXPECT_EQ(4, wait_at(&history, 21 * IDLE));
}

TEST_HARNESS_MAIN
