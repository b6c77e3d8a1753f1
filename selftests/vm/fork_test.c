// SPDX-License-Identifier: GPL-2.0
// selftest: smp each-kernel sanitizer
/* MAP_PRIVATE is private anonymous memory, and fork gives the child a snapshot of it. */
#include <sys/syscall.h>

#include "lib/harness.h"

#define COUNT 64

STEPPED_FIXTURE(private);

VM_TEST(private, mappings_start_as_zeroes_and_share_nothing)
{
	int fd = region_open();
	struct page *shared = map_filled(fd, COUNT, MAP_SHARED, TEXT(1));
	struct page *first = map(fd, COUNT, MAP_PRIVATE), *second = map(fd, COUNT, MAP_PRIVATE);

	EXPECT_TRUE(holds(first, COUNT, ZEROES));
	fill(first, COUNT, TEXT(2));
	EXPECT_TRUE(holds(second, COUNT, ZEROES));
	EXPECT_TRUE(holds(shared, COUNT, TEXT(1)));
	EXPECT_EQ(3 * COUNT, stats_of(fd).touched);
	EXPECT_EQ(1, counter("regions"));
}

VM_TEST(private, written_pages_stay_in_the_pool)
{
	uint64_t before = number_in_file("/proc/self/smaps_rollup", "Anonymous:");

	set_parameters("allocation=none");
	map_filled(region_open(), 512, MAP_PRIVATE, SAME(1));
	EXPECT_EQ(512, counter("resident_pages"));
	EXPECT_LT(number_in_file("/proc/self/smaps_rollup", "Anonymous:"),
		  before + BYTES(512) / 4 / KIB);
}

VM_TEST(private, unmapping_frees_the_pages)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, COUNT, MAP_PRIVATE, TEXT(1));

	page_out(fd, pages, COUNT / 2);
	unmap(pages + COUNT / 4, COUNT / 2);
	EXPECT_EQ(COUNT / 2, stats_of(fd).touched);
	unmap(pages, COUNT);
	EXPECT_EQ(0, stats_of(fd).touched);
	EXPECT_EQ(0, counter("resident_pages"));
	EXPECT_EQ(0, counter("stored_pages"));
}

/* A quarter each of stored, clean, dirty and untouched pages. */
static struct page *map_in_every_state(int fd)
{
	struct page *pages = map(fd, COUNT, MAP_PRIVATE);

	fill(pages, COUNT * 3 / 4, MIXED(1));
	page_out(fd, pages, COUNT / 2);
	touch(pages + COUNT / 4, COUNT / 4);
	return pages;
}

static bool is_as_mapped(const struct page *pages)
{
	return holds(pages, COUNT * 3 / 4, MIXED(1)) &&
	       holds(pages + COUNT * 3 / 4, COUNT / 4, ZEROES);
}

static pid_t raw_clone(void)
{
	return must(syscall(SYS_clone, SIGCHLD, NULL, NULL, NULL, 0));
}

VM_FIXTURE(snapshot);

FIXTURE_VARIANT(snapshot) {
	pid_t (*fork)(void);
};

FIXTURE_VARIANT_ADD(snapshot, fork) { child_fork };
FIXTURE_VARIANT_ADD(snapshot, raw_clone) { raw_clone };

VM_TEST(snapshot, hides_each_side_from_the_other)
{
	int fd = region_open();
	struct page *pages = map_in_every_state(fd);
	struct steps *steps = steps_new();
	pid_t child = variant->fork();

	if (!child) {
		step_await(steps, 1);
		EXPECT_TRUE(is_as_mapped(pages));
		fill(pages, COUNT, MIXED(3));
		page_out(fd, pages, COUNT);
		_exit(!holds(pages, COUNT, MIXED(3)));
	}
	EXPECT_TRUE(is_as_mapped(pages));
	fill(pages, COUNT, MIXED(2));
	page_out(fd, pages, COUNT / 2);
	step_announce(steps, 1);
	EXPECT_EQ(0, child_wait(child));
	EXPECT_TRUE(holds(pages, COUNT, MIXED(2)));
	EXPECT_EQ(1, events("snapshots"));
	EXPECT_EQ(1, counter("regions"));
}

STEPPED_FIXTURE(child);

VM_TEST(child, gets_a_region_with_the_parents_settings)
{
	int fd = region_open();
	struct page *pages = map_in_every_state(fd);
	uint64_t parent = stats_of(fd).region;
	pid_t child;

	set_policy(fd, "fifo");
	set_setting(fd, LIMIT, .limit = 32);
	child = child_fork();
	if (!child) {
		struct vmpolicy_stats stats = private_stats_of(fd);

		EXPECT_NE(parent, stats.region);
		EXPECT_EQ(parent, stats.origin);
		EXPECT_EQ(getpid(), (pid_t)stats.pid);
		EXPECT_STREQ("fifo", region_cell(stats.region, "policy"));
		EXPECT_STREQ("32", region_cell(stats.region, "limit"));

		/* Its new private mappings go there too; the descriptor is still the parent's. */
		EXPECT_TRUE(is_as_mapped(pages));
		map_filled(fd, 10, MAP_PRIVATE, TEXT(1));
		EXPECT_EQ(COUNT + 10, private_stats_of(fd).touched);
		EXPECT_LE(private_stats_of(fd).peak_resident, 32);
		EXPECT_EQ(parent, stats_of(fd).region);
		_exit(0);
	}
	EXPECT_EQ(0, child_wait(child));
	EXPECT_EQ(parent, private_stats_of(fd).region);
	EXPECT_EQ(COUNT * 3 / 4, stats_of(fd).touched);
}

VM_TEST(child, outlives_the_parents_region)
{
	int fd = region_open();
	struct page *pages = map_in_every_state(fd);
	struct steps *steps = steps_new();
	pid_t child;

	close(fd);
	child = child_fork();
	if (!child) {
		step_await(steps, 1);
		_exit(!is_as_mapped(pages));
	}
	unmap(pages, COUNT);
	step_announce(steps, 1);
	EXPECT_EQ(0, child_wait(child));
}

VM_TEST(child, shares_shared_mappings_and_lacks_unforked_ones)
{
	int fd = region_open();
	struct page *shared = map_filled(fd, COUNT, MAP_SHARED, TEXT(1));
	struct page *unforked = map_filled(fd, COUNT, MAP_PRIVATE, TEXT(2));
	pid_t child;

	must(madvise(unforked, BYTES(COUNT), MADV_DONTFORK));
	child = child_fork();
	if (!child) {
		EXPECT_EQ(SIGSEGV, signal_on_read(unforked));
		EXPECT_EQ(1, counter("regions"));
		EXPECT_TRUE(holds(shared, COUNT, TEXT(1)));
		fill(shared, COUNT, TEXT(3));
		_exit(0);
	}
	EXPECT_EQ(0, child_wait(child));
	EXPECT_TRUE(holds(shared, COUNT, TEXT(3)));
	EXPECT_TRUE(holds(unforked, COUNT, TEXT(2)));
}

VM_TEST(child, and_grandchild_rewrite_four_times_the_pool_at_once)
{
	const size_t pool = scaled(224) + 32, count = 4 * pool;
	atomic_int *ready = shared_memory(sizeof(*ready));
	uint32_t generation = 0;
	struct page *pages;
	pid_t child = 0;

	start_clock();
	set_pool_frames(pool);
	set_parameters("turn_ms=100");
	pages = map_filled(region_open(), count, MAP_PRIVATE, MIXED(9));
	while (generation < 2 && !(child = child_fork()))
		generation++;
	++*ready;
	ASSERT_TRUE(eventually(*ready == 3));

	for (size_t i = 0; i < count; i++) {
		ASSERT_TRUE(holds(pages + i, 1, MIXED(9) + i));
		fill(pages + i, 1, MIXED(generation) + i);
	}
	EXPECT_TRUE(holds(pages, count, MIXED(generation)));
	if (child)
		EXPECT_EQ(0, child_wait(child));
	if (generation)
		_exit(0);
}

VM_TEST(child, in_a_long_chain_sees_what_each_ancestor_wrote)
{
	const size_t length = scaled(12) + 4;
	struct page *pages = map(region_open(), length, MAP_PRIVATE);
	size_t depth = 0;
	pid_t child = 0;

	while (depth < length && !child) {
		fill(pages + depth, 1, MIXED(1) + depth);
		child = child_fork();
		depth += !child;
	}
	if (child)
		EXPECT_EQ(0, child_wait(child));
	for (size_t i = 0; i < length; i++)
		EXPECT_TRUE(holds(pages + i, 1, i <= depth ? MIXED(1) + i : ZEROES));
	if (depth)
		_exit(0);
}

VM_TEST(child, does_not_double_the_store)
{
	const size_t count = scaled(1024);
	int fd = region_open();
	struct page *pages = map_filled(fd, count, MAP_PRIVATE, NOISE(1));
	struct steps *steps = steps_new();
	uint64_t before;

	page_out(fd, pages, count);
	before = counter("total_bytes");
	for (int i = 1; i <= 3; i++) {
		if (!child_fork()) {
			EXPECT_TRUE(holds(pages, count, NOISE(1)));
			page_out(fd, pages, count);
			step_announce(steps, i);
			sleep_for_ever();
		}
		step_await(steps, i);
	}
	EXPECT_EQ(count, counter("stored_pages"));
	EXPECT_LT(counter("total_bytes"), before + before / 4);
	EXPECT_EQ(count, count_flagged(fd, pages, count, VMPOLICY_PAGE_FORK_SHARED));
}

VM_TEST(child, that_only_reads_keeps_sharing_when_a_relative_unmaps)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, COUNT, MAP_PRIVATE, NOISE(1));
	struct steps *steps = steps_new();
	pid_t reader, sibling;

	set_parameters("allocation=none");
	page_out(fd, pages, COUNT);
	reader = child_fork();
	if (!reader) {
		for (int step = 1; step <= 3; step += 2) {
			touch(pages, COUNT);
			step_announce(steps, step);
			step_await(steps, step + 1);
			page_out(fd, pages, COUNT);
		}
		_exit(!holds(pages, COUNT, NOISE(1)));
	}
	step_await(steps, 1);
	sibling = child_fork();
	if (!sibling)
		_exit(0);
	EXPECT_EQ(0, child_wait(sibling));
	step_announce(steps, 2);
	step_await(steps, 3);
	touch(pages, COUNT);
	page_out(fd, pages, COUNT);
	step_announce(steps, 4);
	EXPECT_EQ(0, child_wait(reader));
	EXPECT_EQ(COUNT, events("pages_compressed"));
}

VM_TEST(child, after_child_costs_only_what_was_written_in_between)
{
	const size_t forks = scaled(40);
	struct page *pages = map_filled(region_open(), 256, MAP_PRIVATE, TEXT(1));

	for (size_t i = 0; i < forks; i++) {
		pid_t child;

		touch(pages, 16);
		fill(pages, 1, TEXT(i));
		child = child_fork();
		if (!child)
			_exit(!holds(pages, 1, TEXT(i)));
		ASSERT_EQ(0, child_wait(child));
	}
	EXPECT_LE(events("pages_compressed"), 256 + 2 * forks);
	EXPECT_TRUE(holds(pages + 1, 255, TEXT(1) + 1));
}

VM_TEST_MAIN
