// SPDX-License-Identifier: GPL-2.0
/* The rule of each live policy, one decision at a time. */
#include "kselftest_harness.h"

#include "fake_host.h"

#define LONG_WINDOW	1000

static struct fake_host *five_ticks(const char *policy)
{
	static const char *const ticks[] = { "101011", "110010", "110101", "100010", "011000" };
	struct fake_host *host = fake_fill(policy, 6, LONG_WINDOW);

	/* The textbook's pages start with clear bits. */
	for (int id = 0; id < 6; id++)
		host->pages[id].ticked = false;
	for (int tick = 0; tick < 5; tick++)
		fake_tick(host, ticks[tick]);
	return host;
}

TEST(aging_example)
{
	static const int ages[] = { 0x78, 0xb0, 0x88, 0x20, 0x58, 0x28 };
	static const int order[] = { 3, 5, 4, 0, 2, 1 };
	struct fake_host *host = five_ticks("aging");

	for (int id = 0; id < 6; id++)
		EXPECT_EQ(ages[id], host->pages[id].page.age);
	for (int i = 0; i < 6; i++)
		EXPECT_EQ(order[i], fake_evict(host));
}

TEST(aging_counts_a_use_since_the_last_tick)
{
	struct fake_host *host = five_ticks("aging");

	fake_use(host, 3);
	EXPECT_EQ(5, fake_evict(host));
}

TEST(wsclock_clears_and_passes_a_referenced_page)
{
	struct fake_host *host = fake_fill("wsclock", 3, 2);

	fake_idle(host, 4);
	fake_use(host, 0);
	EXPECT_EQ(1, fake_evict(host));
	EXPECT_FALSE(host->pages[0].referenced);
	EXPECT_EQ(2, fake_evict(host));
	EXPECT_EQ(0, fake_evict(host));
}

TEST(wsclock_takes_a_page_from_outside_the_window)
{
	struct fake_host *host = fake_fill("wsclock", 3, 3);

	fake_idle(host, 1);
	fake_tick(host, "101");
	fake_idle(host, 2);
	ASSERT_TRUE(vmp_in_window(&host->set, host->pages[0].page.last_use));
	ASSERT_FALSE(vmp_in_window(&host->set, host->pages[1].page.last_use));
	EXPECT_EQ(1, fake_evict(host));
}

TEST(wsclock_schedules_an_old_dirty_page_and_moves_on)
{
	struct fake_host *host = fake_fill("wsclock", 4, 2);

	host->pages[0].dirty = true;
	host->pages[3].dirty = true;
	for (int tick = 0; tick < 4; tick++)
		fake_tick(host, "0011");
	EXPECT_EQ(1, fake_evict(host));
	EXPECT_TRUE(host->pages[0].scheduled);

	/* Once written it goes before the working set, of which nothing was scheduled. */
	host->pages[0].dirty = false;
	EXPECT_EQ(0, fake_evict(host));
	EXPECT_FALSE(host->pages[3].scheduled);
}

TEST(wsclock_keeps_a_scheduled_page_that_is_used_again)
{
	struct fake_host *host = fake_fill("wsclock", 3, 2);

	host->pages[0].dirty = true;
	for (int tick = 0; tick < 4; tick++)
		fake_tick(host, "001");
	EXPECT_EQ(1, fake_evict(host));
	fake_idle(host, 1);
	fake_use(host, 0);
	EXPECT_EQ(2, fake_evict(host));
}

TEST(wsclock_comes_back_to_a_scheduled_page)
{
	struct fake_host *host = fake_fill("wsclock", 100, 2);

	host->pages[0].dirty = true;
	host->pages[1].dirty = true;
	fake_idle(host, 4);
	EXPECT_EQ(2, fake_evict(host));
	host->pages[0].dirty = false;
	EXPECT_EQ(0, fake_evict(host));
	EXPECT_EQ(3, fake_evict(host));

	/* Even one that is never written does not keep its frame for long. */
	for (int victims = 0; victims < 32; victims++)
		fake_evict(host);
	EXPECT_FALSE(host->pages[1].present);
}

TEST(wsclock_schedules_a_bounded_number)
{
	struct fake_host *host = fake_fill("wsclock", 1000, 2);
	int scheduled = 0;

	for (int id = 0; id < 1000; id++)
		host->pages[id].dirty = true;
	fake_idle(host, 4);
	EXPECT_EQ(0, fake_evict(host));
	for (int id = 0; id < 1000; id++)
		scheduled += host->pages[id].scheduled;
	EXPECT_EQ(32, scheduled);
}

TEST(wsclock_falls_back_on_the_lowest_age_even_if_dirty)
{
	struct fake_host *host = five_ticks("wsclock");

	host->pages[3].dirty = true;
	EXPECT_EQ(3, fake_evict(host));
	EXPECT_FALSE(host->pages[3].scheduled);
	EXPECT_EQ(5, fake_evict(host));
}

TEST(wsclock_takes_a_clean_page_first_among_equal_ages)
{
	struct fake_host *host = fake_fill("wsclock", 4, LONG_WINDOW);

	host->pages[0].dirty = true;
	host->pages[1].dirty = true;
	fake_idle(host, 1);
	fake_tick(host, "0001");
	EXPECT_EQ(2, fake_evict(host));
	EXPECT_EQ(0, fake_evict(host));
}

TEST(wsclock_survives_the_wrap_of_time)
{
	struct fake_host *host = fake_start("wsclock", 3, 3);

	host->set.now = -2;
	for (int id = 0; id < 3; id++)
		fake_insert(host, id);
	host->pages[0].dirty = true;
	for (int tick = 0; tick < 5; tick++)
		fake_tick(host, "010");
	EXPECT_EQ(2, fake_evict(host));
	EXPECT_TRUE(host->pages[0].scheduled);
}

TEST(ws_gives_up_exactly_what_left_the_window)
{
	struct fake_host *host = fake_fill("ws", 4, 3);

	fake_idle(host, 1);
	fake_tick(host, "0100");
	fake_idle(host, 1);
	EXPECT_EQ(-1, fake_surplus(host));
	fake_idle(host, 1);
	fake_use(host, 2);
	EXPECT_EQ(0, fake_surplus(host));
	EXPECT_EQ(3, fake_surplus(host));
	EXPECT_EQ(-1, fake_surplus(host));
}

TEST(clock_dirty_gives_a_dirty_page_one_more_lap)
{
	struct fake_host *host = fake_fill("clock-dirty", 3, LONG_WINDOW);

	host->pages[0].dirty = true;
	EXPECT_EQ(1, fake_evict(host));
	EXPECT_TRUE(host->pages[0].scheduled);
	fake_use(host, 2);
	EXPECT_EQ(0, fake_evict(host));
}

TEST(nru_goes_by_class)
{
	struct fake_host *host = fake_fill("nru", 4, LONG_WINDOW);

	fake_idle(host, 1);
	fake_use(host, 0);
	fake_use(host, 1);
	host->pages[0].dirty = true;
	host->pages[2].dirty = true;
	for (int id = 3; id >= 0; id--)
		EXPECT_EQ(id, fake_evict(host));
}

TEST(nru_forgets_references_at_a_tick)
{
	struct fake_host *host = fake_fill("nru", 2, LONG_WINDOW);

	host->pages[0].dirty = true;
	fake_idle(host, 1);
	fake_tick(host, "01");
	EXPECT_EQ(1, fake_evict(host));
}

TEST(two_hand_takes_what_went_unused_between_the_hands)
{
	struct fake_host *host = fake_fill("two-hand", 16, LONG_WINDOW);

	for (int id = 0; id < 16; id++)
		EXPECT_EQ(id >= 4, host->pages[id].referenced);
	fake_use(host, 0);
	fake_use(host, 1);
	EXPECT_EQ(2, fake_evict(host));
	EXPECT_FALSE(host->pages[5].referenced);
	EXPECT_TRUE(host->pages[6].referenced);
}

/* How many pages one tick's scan passes when all of them are in use. */
static unsigned long two_hand_scan(unsigned long capacity)
{
	struct fake_host *host = fake_fill("two-hand", 1500, LONG_WINDOW);

	host->set.capacity = capacity;
	host->always_referenced = true;
	host->tests = 0;
	fake_idle(host, 1);
	fake_surplus(host);
	return host->tests;
}

TEST(two_hand_scans_faster_under_pressure)
{
	EXPECT_EQ(0, two_hand_scan(1600));
	EXPECT_LT(0, two_hand_scan(1580));
	EXPECT_LT(two_hand_scan(1580), two_hand_scan(1540));
	EXPECT_LT(two_hand_scan(1540), two_hand_scan(1500));
}

TEST(two_hand_stops_when_enough_frames_are_free)
{
	struct fake_host *host = fake_fill("two-hand", 160, LONG_WINDOW);

	fake_idle(host, 1);
	while (fake_surplus(host) >= 0)
		;
	EXPECT_EQ(150, host->set.count);
}

TEST(nfu_never_forgets)
{
	struct fake_host *host = fake_fill("nfu", 4, LONG_WINDOW);

	for (int tick = 0; tick < 1000; tick++)
		fake_tick(host, tick < 300 ? "1100" : "1000");
	fake_tick(host, "0011");
	fake_tick(host, "0010");
	for (int id = 3; id >= 0; id--)
		EXPECT_EQ(id, fake_evict(host));
}

TEST(lifo_takes_the_newest_but_for_one_instruction)
{
	EXPECT_EQ(6, fake_evict(fake_fill("lifo", 7, LONG_WINDOW)));
	EXPECT_EQ(94, fake_evict(fake_fill("lifo", 100, LONG_WINDOW)));
}

TEST(random_gives_equal_chances)
{
	struct fake_host *host = fake_fill("random", 11, LONG_WINDOW);
	int chosen[11] = { 0 };

	for (int i = 0; i < 110000; i++) {
		int id = fake_evict(host);

		chosen[id]++;
		fake_insert(host, id);
	}
	for (int id = 0; id < 11; id++)
		EXPECT_GT(500, abs(chosen[id] - 10000));
}

TEST(sieve_leaves_survivors_behind_its_hand)
{
	struct fake_host *host = fake_fill("sieve", 10, LONG_WINDOW);

	/* The accesses that faulted the pages in do not count as visits. */
	fake_use(host, 0);
	fake_use(host, 2);
	EXPECT_EQ(1, fake_evict(host));
	fake_insert(host, 10);

	/* CLOCK would come round to pages 0 and 2 before it reached page 10. */
	for (int id = 3; id < 40; id++) {
		EXPECT_EQ(id, fake_evict(host));
		fake_insert(host, id + 8);
	}
}

TEST(sieve_wraps_before_the_newest_pages)
{
	struct fake_host *host = fake_fill("sieve", 10, LONG_WINDOW);

	fake_tick(host, "11101");
	EXPECT_EQ(3, fake_evict(host));
	fake_use(host, 0);
	EXPECT_EQ(1, fake_evict(host));
}

/* Lets each of @count new pages, from @first up, take the frame of a victim. */
static void scan(struct fake_host *host, int first, int count)
{
	for (int id = first; id < first + count; id++) {
		fake_evict(host);
		fake_insert(host, id);
	}
}

TEST(s3_fifo_keeps_only_reused_pages_through_a_scan)
{
	struct fake_host *host = fake_fill("s3-fifo", 100, LONG_WINDOW);

	fake_use(host, 1);
	scan(host, 100, 1000);
	for (int id = 0; id < 100; id++)
		EXPECT_EQ(id == 1, host->pages[id].present);
}

TEST(s3_fifo_remembers_as_many_ghosts_as_its_main_queue_has_frames)
{
	struct fake_host *host = fake_fill("s3-fifo", 100, LONG_WINDOW);

	/* Each page's own fault evicts one more, so 90 ghosts follow page 0, and 89 page 2. */
	scan(host, 100, 90);
	scan(host, 0, 1);
	scan(host, 2, 1);
	scan(host, 200, 1000);
	EXPECT_FALSE(host->pages[0].present);
	EXPECT_TRUE(host->pages[2].present);
}

TEST(s3_fifo_gives_a_lap_for_each_use_up_to_three)
{
	struct fake_host *host = fake_fill("s3-fifo", 6, LONG_WINDOW);

	/* The search for the second victim moves the other pages to the main queue. */
	EXPECT_EQ(0, fake_evict(host));
	fake_tick(host, "011111");
	EXPECT_EQ(1, fake_evict(host));

	fake_tick(host, "001111");
	fake_tick(host, "001110");
	fake_tick(host, "001100");
	fake_tick(host, "001000");
	EXPECT_EQ(5, fake_evict(host));
	EXPECT_EQ(4, fake_evict(host));
	/* Page 2 was used more often than page 3, but it is older, and both count as three. */
	EXPECT_EQ(2, fake_evict(host));
}

TEST_HARNESS_MAIN
