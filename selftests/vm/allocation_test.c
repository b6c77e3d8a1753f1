// SPDX-License-Identifier: GPL-2.0
/* How frames are shared out among regions. */
#include "lib/harness.h"

#define POOL	384
#define TICK_MS	50

static void configure(const char *parameters)
{
	set_pool_frames(POOL);
	set_parameters("load_control=N %s", parameters);
}

/* The balancer sets the quotas in one tick, and the regions get down to them in the next. */
static void rebalance(void)
{
	run_jobs(2 * TICK_MS);
}

static bool has_quota(const struct job *job, uint64_t frames)
{
	struct vmpolicy_stats stats = stats_of(job->fd);

	if (stats.quota == frames && stats.resident <= frames)
		return true;
	note("a quota of %llu with %llu resident, not of %lu", stats.quota, stats.resident, frames);
	return false;
}

static int open_limited(uint64_t limit)
{
	int fd = region_open();

	set_setting(fd, LIMIT, .limit = limit);
	return fd;
}

STEPPED_FIXTURE(allocation);

VM_TEST(allocation, equal)
{
	struct job *large, *small, *third;

	configure("allocation=equal");
	large = job_start(.pages = POOL, .hot = POOL);
	small = job_start(.pages = 20, .hot = 20);
	rebalance();
	EXPECT_TRUE(has_quota(large, POOL / 2) && has_quota(small, POOL / 2));
	third = job_start(.pages = 20);
	rebalance();
	EXPECT_TRUE(has_quota(large, POOL / 3) && has_quota(third, POOL / 3));

	EXPECT_TRUE(job_stop(small));
	EXPECT_TRUE(job_stop(third));
	rebalance();
	EXPECT_TRUE(has_quota(large, POOL));
	EXPECT_TRUE(job_stop(large));
}

VM_TEST(allocation, proportional)
{
	struct job *large, *small;

	configure("allocation=proportional");
	large = job_start(.pages = 600, .hot = 600);
	small = job_start(.pages = 200, .hot = 200);
	rebalance();
	EXPECT_TRUE(has_quota(large, POOL * 3 / 4) && has_quota(small, POOL / 4));
}

VM_TEST(allocation, fixed)
{
	struct job *limited, *first, *second;

	configure("allocation=fixed");
	limited = job_start(.fd = open_limited(84), .pages = 20, .hot = 20);
	first = job_start(.pages = 300, .hot = 300);
	second = job_start(.pages = 20);
	rebalance();
	EXPECT_TRUE(has_quota(limited, 84) && has_quota(first, 150) && has_quota(second, 150));
}

VM_TEST(allocation, none_neither_limits_nor_trims)
{
	struct job *job;

	configure("allocation=none tau_ms=20 tick_ms=5 free_high=0");
	job_start(.pages = 20);
	job = job_start(.pages = 300, .hot = 10);
	run_jobs(250);
	EXPECT_EQ(10, stats_of(job->fd).wss);
	EXPECT_EQ(300, stats_of(job->fd).resident);
	EXPECT_EQ(0, events("evictions"));
}

VM_TEST(allocation, a_limit_holds_in_every_mode)
{
	static const char *const modes[] = { "pff", "equal", "proportional", "fixed", "none" };
	int fd = open_limited(40);
	struct page *pages = map(fd, 100, MAP_SHARED);

	/* The daemon and the balancer race with the faults. */
	start_clock();
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		set_parameters("allocation=%s", modes[i]);
		fill(pages, 100, MIXED(i));
		EXPECT_TRUE(holds(pages, 100, MIXED(i)));
		EXPECT_LE(stats_of(fd).peak_resident, 40)
			TH_LOG("under %s", modes[i]);
	}
}

VM_TEST(allocation, a_lowered_limit_trims_a_sleeping_region)
{
	struct job *job = job_start(.pages = 200);

	set_setting(job->fd, LIMIT, .limit = 50);
	EXPECT_EQ(50, stats_of(job->fd).resident);
	EXPECT_TRUE(job_stop(job));
}

STEPPED_FIXTURE(scope);

VM_TEST(scope, local_keeps_a_scan_from_its_neighbour)
{
	struct job *neighbour, *scanner;

	configure("scope=local");
	neighbour = job_start(.pages = 100, .hot = 100);
	scanner = job_start(.pages = 2 * POOL, .hot = 2 * POOL);
	run_jobs(8 * TICK_MS);
	EXPECT_GT(stats_of(scanner->fd).faults_major, 0);
	EXPECT_EQ(0, stats_of(neighbour->fd).faults_major);
}

VM_TEST(scope, local_takes_no_frame_from_another_region)
{
	struct job *neighbour;

	configure("scope=local allocation=none");
	neighbour = job_start(.pages = 200);
	EXPECT_TRUE(job_stop(job_start(.pages = 2 * POOL)));
	EXPECT_EQ(0, stats_of(neighbour->fd).evictions);
}

VM_TEST(scope, global_takes_frames_from_another_region)
{
	struct job *neighbour;

	configure("scope=global allocation=none");
	neighbour = job_start(.pages = 300);
	job_start(.pages = 300, .hot = 300);
	rebalance();
	EXPECT_GT(stats_of(neighbour->fd).evictions, 64);
	EXPECT_TRUE(job_stop(neighbour));
}

VM_TEST(scope, local_still_admits_a_newcomer_to_a_full_pool)
{
	configure("scope=local allocation=none free_high=0");
	job_start(.pages = POOL);
	EXPECT_TRUE(job_stop(job_start(.pages = 100)));
}

STEPPED_FIXTURE(minimum);

VM_TEST(minimum, is_kept_beside_a_hog)
{
	struct job *guarded, *plain;
	int fd = region_open();

	configure("idle_ms=10 tau_ms=20 tick_ms=10 min_frames=24");
	set_setting(fd, MINIMUM, .minimum = 100);
	guarded = job_start(.fd = fd, .pages = 150);
	plain = job_start(.pages = 100);
	job_start(.pages = 2 * POOL, .hot = 2 * POOL);
	run_jobs(80);
	EXPECT_EQ(100, stats_of(guarded->fd).resident);
	EXPECT_EQ(24, stats_of(plain->fd).resident);
}

VM_TEST(minimum, of_all_regions_stays_within_half_the_pool)
{
	int first = region_open(), second = region_open();

	set_pool_frames(POOL);
	EXPECT_EQ(0, try_setting(first, MINIMUM, .minimum = 150));
	EXPECT_EQ(ENOMEM, try_setting(second, MINIMUM, .minimum = 50));
	EXPECT_NE(0, try_setting(second, MINIMUM, .minimum = -100ULL));
	close(first);
	EXPECT_EQ(0, try_setting(second, MINIMUM, .minimum = 50));
}

VM_TEST(minimum, is_inherited_only_while_it_fits)
{
	int fd = region_open();

	set_pool_frames(POOL);
	map_filled(fd, 1, MAP_PRIVATE, TEXT(1));
	for (size_t minimum = POOL / 4; minimum <= POOL / 4 + 1; minimum++) {
		pid_t child;

		ASSERT_EQ(1, counter("regions"));
		set_setting(fd, MINIMUM, .minimum = minimum);
		child = child_fork();
		if (!child) {
			struct vmpolicy_settings settings;

			must(vmpolicy_get_settings(fd, private_stats_of(fd).region, &settings));
			_exit(settings.minimum);
		}
		EXPECT_EQ(minimum == POOL / 4 ? (int)minimum : 0, child_wait(child));
	}
}

VM_TEST_MAIN
