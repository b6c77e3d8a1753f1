// SPDX-License-Identifier: GPL-2.0
/* How frames are shared out among regions, and where they come from. */
#include <linux/mempolicy.h>
#include <sched.h>
#include <sys/syscall.h>

#include "lib/harness.h"

#define POOL 384

static void configure(const char *parameters)
{
	set_pool_frames(POOL);
	/* A slow kernel can fault at under the default pff_high, and then no quota grows. */
	set_parameters("load_control=N pff_low=5 pff_high=10 %s", parameters);
}

/* The module may keep a little of the pool free. */
static bool has_about(struct worker *worker, uint64_t frames)
{
	struct vmpolicy_stats stats = stats_of(worker->fd);

	return stats.quota <= frames + 8 && stats.quota >= frames - frames / 5 &&
	       stats.resident <= stats.quota;
}

static int open_limited(uint64_t limit)
{
	int fd = region_open();

	set_setting(fd, LIMIT, .limit = limit);
	return fd;
}

VM_FIXTURE(allocation);

VM_TEST(allocation, equal)
{
	struct worker *large, *small, *third;

	configure("allocation=equal");
	large = worker_start(.pages = POOL, .hot = POOL);
	small = worker_start(.pages = 20, .hot = 20);
	EXPECT_TRUE(eventually(has_about(large, POOL / 2) && has_about(small, POOL / 2)));
	third = worker_start(.pages = 20);
	EXPECT_TRUE(eventually(has_about(large, POOL / 3) && has_about(third, POOL / 3)));

	EXPECT_TRUE(worker_stop(small));
	EXPECT_TRUE(worker_stop(third));
	EXPECT_TRUE(eventually(has_about(large, POOL)));
	EXPECT_TRUE(worker_stop(large));
}

VM_TEST(allocation, proportional)
{
	struct worker *large, *small;

	configure("allocation=proportional");
	large = worker_start(.pages = 600, .hot = 600);
	small = worker_start(.pages = 200, .hot = 200);
	EXPECT_TRUE(eventually(has_about(large, POOL * 3 / 4) && has_about(small, POOL / 4)));
}

VM_TEST(allocation, fixed)
{
	struct worker *limited, *first, *second;

	configure("allocation=fixed");
	limited = worker_start(.fd = open_limited(84), .pages = 20, .hot = 20);
	first = worker_start(.pages = 300, .hot = 300);
	second = worker_start(.pages = 20);
	EXPECT_TRUE(eventually(stats_of(limited->fd).quota == 84 && has_about(first, 150) &&
			       has_about(second, 150)));
}

VM_TEST(allocation, none_neither_limits_nor_trims)
{
	struct worker *worker;

	configure("allocation=none tau_ms=20 tick_ms=5 free_high=0");
	worker_start(.pages = 20);
	worker = worker_start(.pages = 300, .hot = 10);
	ASSERT_TRUE(eventually(stats_of(worker->fd).wss <= 11));
	ASSERT_TRUE(worker_stops_faulting(worker, 200));
	EXPECT_EQ(300, stats_of(worker->fd).resident);
	EXPECT_EQ(0, events("evictions"));
}

VM_TEST(allocation, a_limit_holds_in_every_mode)
{
	static const char *const modes[] = { "pff", "equal", "proportional", "fixed", "none" };
	int fd = open_limited(40);
	struct page *pages = map(fd, 100, MAP_SHARED);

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
	struct worker *worker = worker_start(.pages = 200);

	set_setting(worker->fd, LIMIT, .limit = 50);
	EXPECT_TRUE(eventually(stats_of(worker->fd).resident <= 50));
	EXPECT_TRUE(worker_stop(worker));
}

VM_FIXTURE(scope);

VM_TEST(scope, local_keeps_a_scan_from_its_neighbour)
{
	struct worker *neighbour, *scanner;

	configure("scope=local");
	neighbour = worker_start(.pages = 100, .hot = 100);
	scanner = worker_start(.pages = 2 * POOL, .hot = 2 * POOL);
	EXPECT_TRUE(worker_advances(scanner, scaled(8)));
	EXPECT_TRUE(worker_advances(neighbour, 1));
	EXPECT_GT(stats_of(scanner->fd).faults_major, 0);
	EXPECT_EQ(0, stats_of(neighbour->fd).faults_major);
}

VM_TEST(scope, local_takes_no_frame_from_another_region)
{
	struct worker *neighbour;

	configure("scope=local allocation=none");
	neighbour = worker_start(.pages = 200);
	EXPECT_TRUE(worker_stop(worker_start(.pages = 2 * POOL)));
	EXPECT_EQ(0, stats_of(neighbour->fd).evictions);
}

VM_TEST(scope, global_takes_frames_from_another_region)
{
	struct worker *neighbour;

	configure("scope=global allocation=none");
	neighbour = worker_start(.pages = 300);
	worker_start(.pages = 300, .hot = 300);
	EXPECT_TRUE(eventually(stats_of(neighbour->fd).evictions > 64));
	EXPECT_TRUE(worker_stop(neighbour));
}

VM_TEST(scope, local_still_admits_a_newcomer_to_a_full_pool)
{
	configure("scope=local allocation=none free_high=0");
	worker_start(.pages = POOL);
	EXPECT_TRUE(worker_stop(worker_start(.pages = 100)));
}

VM_FIXTURE(minimum);

VM_TEST(minimum, is_kept_beside_a_hog)
{
	struct worker *guarded, *plain, *hog;
	int fd = region_open();

	configure("idle_ms=10 tau_ms=20 tick_ms=5 min_frames=24");
	set_setting(fd, MINIMUM, .minimum = 100);
	guarded = worker_start(.fd = fd, .pages = 150);
	plain = worker_start(.pages = 100);
	hog = worker_start(.pages = 2 * POOL, .hot = 2 * POOL);
	EXPECT_TRUE(eventually(stats_of(plain->fd).resident < 50));
	EXPECT_TRUE(worker_advances(hog, 2));
	EXPECT_GE(stats_of(guarded->fd).resident, 100);
	EXPECT_GE(stats_of(plain->fd).resident, 24);
}

VM_TEST(minimum, of_all_regions_stays_within_half_the_pool)
{
	int first = region_open(), second = region_open();

	set_pool_frames(POOL);
	EXPECT_EQ(0, try_setting(first, MINIMUM, .minimum = 150));
	EXPECT_EQ(ENOMEM, try_setting(second, MINIMUM, .minimum = 50));
	EXPECT_NE(0, try_setting(second, MINIMUM, .minimum = -100ULL));
	close(first);
	EXPECT_TRUE(eventually(try_setting(second, MINIMUM, .minimum = 50) == 0));
}

VM_TEST(minimum, is_inherited_only_while_it_fits)
{
	int fd = region_open();

	set_pool_frames(POOL);
	map_filled(fd, 1, MAP_PRIVATE, TEXT(1));
	for (size_t minimum = POOL / 4; minimum <= POOL / 4 + 1; minimum++) {
		pid_t child;

		ASSERT_TRUE(eventually(counter("regions") == 1));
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

VM_FIXTURE(numa);

static unsigned int node_of(struct page *page)
{
	unsigned int node;

	must(syscall(SYS_get_mempolicy, &node, NULL, 0, page, MPOL_F_NODE | MPOL_F_ADDR));
	return node;
}

VM_TEST(numa, frames_come_from_the_faulting_cpus_node)
{
	int fd = region_open();
	struct page *pages = map(fd, 64, MAP_SHARED);

	if (access("/sys/devices/system/node/node1", F_OK))
		SKIP(return, "one memory node; scripts/vm --numa gives two");
	/* First touches on the first CPU, and restores on each of the others. */
	for (int cpu = 0; cpu < sysconf(_SC_NPROCESSORS_ONLN); cpu++) {
		unsigned int node;

		run_on_cpu(cpu);
		must(getcpu(NULL, &node));
		fill(pages, 64, TEXT(cpu));
		for (size_t i = 0; i < 64; i++)
			ASSERT_EQ(node, node_of(pages + i));
		page_out(fd, pages, 64);
	}
}

VM_TEST_MAIN
