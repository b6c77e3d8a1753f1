// SPDX-License-Identifier: GPL-2.0
// selftest: smp
/* What the store cannot take becomes ordinary memory, which is charged and can be swapped. */
#include "lib/harness.h"

#define POOL		64
#define STORE		128
#define COUNT		(4 * STORE)
#define HUGE_SHMEM	"/sys/kernel/mm/transparent_hugepage/shmem_enabled"

static int open_overflowing(void)
{
	int fd = region_open();

	set_pool_frames(POOL);
	set_parameters("store_size=%zu", BYTES(STORE));
	set_setting(fd, OVERFLOW, .overflow = VMPOLICY_OVERFLOW_SYSTEM);
	return fd;
}

/* Pages that have been given up are freed by a worker. */
static bool overflow_is_only_of(int fd)
{
	return eventually(counter("overflow_pages") == stats_of(fd).overflow_pages);
}

STEPPED_FIXTURE(full_store);
FOR_SHARED_AND_PRIVATE(full_store);

VM_TEST(full_store, takes_no_more_and_refuses_nothing)
{
	int log = log_open(), fd = open_overflowing();
	struct page *pages = map(fd, COUNT, variant->kind);
	size_t overflowed;

	ASSERT_EQ(COUNT, fill_until_sigbus(pages, COUNT, NOISE(1)));
	EXPECT_TRUE(holds(pages, COUNT, NOISE(1)));
	fill(pages, COUNT, NOISE(2));
	EXPECT_TRUE(holds_for_good(fd, pages, COUNT, NOISE(2)));
	finish_background_work();

	overflowed = count_flagged(fd, pages, COUNT, VMPOLICY_PAGE_OVERFLOW);
	EXPECT_GE(overflowed, COUNT - STORE - POOL);
	/* No page is in a frame and in overflow at once. */
	EXPECT_LE(overflowed, count_in_state(fd, pages, COUNT, VMPOLICY_PAGE_STORED));
	EXPECT_EQ(overflowed, stats_of(fd).overflow_pages);
	EXPECT_EQ(overflowed, atol(region_cell(stats_of(fd).region, "overflow_pages")));
	EXPECT_TRUE(overflow_is_only_of(fd));
	EXPECT_EQ(events("pages_overflowed"), stats_of(fd).service_overflowed);
	EXPECT_GE(stats_of(fd).peak_bytes, BYTES(COUNT));
	EXPECT_LE(stats_of(fd).peak_resident, POOL);
	EXPECT_EQ(0, events("store_overdrafts"));
	EXPECT_LE(log_count(log, "overflows"), 1);

	advise(fd, pages, COUNT, DISCARD);
	EXPECT_EQ(0, stats_of(fd).overflow_pages);
	EXPECT_TRUE(holds(pages, COUNT, ZEROES));
}

VM_TEST(full_store, does_not_fail_a_system_call)
{
	struct page *pages = map(open_overflowing(), COUNT, variant->kind);
	struct page *source = map_anonymous(COUNT);
	int file = must(memfd_create("noise", 0));

	fill(source, COUNT, NOISE(1));
	must(write(file, source, BYTES(COUNT)));
	EXPECT_EQ(BYTES(COUNT), pread(file, pages, BYTES(COUNT), 0));
	EXPECT_TRUE(holds(pages, COUNT, NOISE(1)));
}

VM_TEST(full_store, follows_a_change_of_the_setting)
{
	int fd = open_overflowing();
	struct page *pages = map(fd, COUNT, variant->kind);
	size_t written;

	set_setting(fd, OVERFLOW, .overflow = VMPOLICY_OVERFLOW_REFUSE);
	written = fill_until_sigbus(pages, COUNT, NOISE(1));
	ASSERT_LT(written, COUNT / 2);
	EXPECT_EQ(0, events("pages_overflowed"));

	set_setting(fd, OVERFLOW, .overflow = VMPOLICY_OVERFLOW_SYSTEM);
	fill(pages + written, COUNT / 2 - written, NOISE(1) + written);

	set_setting(fd, OVERFLOW, .overflow = VMPOLICY_OVERFLOW_REFUSE);
	EXPECT_LT(fill_until_sigbus(pages + COUNT / 2, COUNT / 2, NOISE(2)), COUNT / 2);
	EXPECT_TRUE(holds(pages, written, NOISE(1)));
}

STEPPED_FIXTURE(overflow);

VM_TEST(overflow, begins_at_the_store_cap)
{
	int fd = open_overflowing();
	struct page *pages = map(fd, COUNT, MAP_PRIVATE);

	set_setting(fd, STORE_CAP, .store_cap_bytes = BYTES(STORE / 4));
	fill(pages, COUNT, NOISE(1));
	EXPECT_TRUE(holds(pages, COUNT, NOISE(1)));
	EXPECT_LE(counter("incompressible_pages"), STORE / 4);
}

VM_TEST(overflow, waits_until_kept_copies_have_been_given_up)
{
	const size_t count = STORE * 5 / 8;
	int fd = open_overflowing();
	struct page *copied;

	set_pool_frames(COUNT);
	set_parameters("allocation=none store_size=%zu", BYTES(8 * STORE));
	/* An earlier test may have made room within this second. */
	sleep_regions(1000);
	copied = map_filled(fd, count, MAP_PRIVATE, NOISE(1));
	page_out(fd, copied, count);
	touch(copied, count);
	ASSERT_GT(counter("kept_copies"), count * 3 / 4);
	set_parameters("store_size=%zu", BYTES(STORE));

	page_out(fd, map_filled(fd, count, MAP_PRIVATE, NOISE(2)), count);
	EXPECT_GT(events("copies_dropped"), 0);
	EXPECT_EQ(0, events("pages_overflowed"));
}

VM_TEST(overflow, leaves_room_for_any_page_map)
{
	const size_t stride = 4096, count = 4 * STORE;
	struct page *pages = map(open_overflowing(), count * stride, MAP_PRIVATE | MAP_NORESERVE);
	struct page *moved = (struct page *)TIB;

	for (size_t i = 0; i < count; i++)
		fill(pages + i * stride, 1, SAME(i));
	ASSERT_GT(counter("metadata_bytes"), BYTES(STORE) / 4);
	set_pool_frames(16);
	ASSERT_EQ(moved, mremap(pages, BYTES(count * stride), BYTES(count * stride),
				MREMAP_MAYMOVE | MREMAP_FIXED, moved));
	for (size_t i = 0; i < count; i++)
		ASSERT_TRUE(holds(moved + i * stride, 1, SAME(i)));
}

VM_TEST(overflow, is_inherited_and_shared_by_a_fork)
{
	int fd = open_overflowing();
	struct page *pages = map_filled(fd, COUNT, MAP_PRIVATE, NOISE(1));
	uint64_t before = stats_of(fd).service_overflowed;
	pid_t child = child_fork();

	if (!child) {
		EXPECT_LE(events("pages_overflowed") - before, POOL);
		EXPECT_TRUE(holds(pages, COUNT, NOISE(1)));
		fill(pages, COUNT, NOISE(2));
		EXPECT_TRUE(holds(pages, COUNT, NOISE(2)));
		_exit(0);
	}
	EXPECT_EQ(0, child_wait(child));
	EXPECT_GE(stats_of(fd).service_overflowed, before + COUNT - POOL);
	EXPECT_TRUE(holds_for_good(fd, pages, COUNT, NOISE(1)));
	EXPECT_TRUE(overflow_is_only_of(fd));
}

VM_TEST(overflow, gives_forked_children_regions_past_max_regions)
{
	struct page *pages = map_filled(open_overflowing(), 2, MAP_PRIVATE, TEXT(1));
	struct steps *steps = steps_new();

	set_parameters("max_regions=2");
	for (int i = 1; i <= 4; i++) {
		if (!child_fork()) {
			EXPECT_EQ(0, signal_on_read(pages));
			step_announce(steps, i);
			sleep_for_ever();
		}
		step_await(steps, i);
	}
	EXPECT_EQ(0, events("refused_snapshot"));
	EXPECT_EQ(0, error_of(vmpolicy_open()));
	EXPECT_EQ(ENOSPC, error_of(vmpolicy_open()));
}

VM_TEST(overflow, lets_mlock_take_more_than_the_pool_and_leaves_others_a_part)
{
	int fd = open_overflowing();
	struct page *pages = map(fd, 2 * POOL, MAP_PRIVATE), *others;

	ASSERT_EQ(0, error_of(mlock(pages, BYTES(2 * POOL))));
	fill(pages, 2 * POOL, MIXED(1));
	others = map(region_open(), POOL, MAP_PRIVATE);
	EXPECT_EQ(POOL, fill_until_sigbus(others, POOL, SAME(2)));
	EXPECT_EQ(2 * POOL, count_in_state(fd, pages, 2 * POOL, VMPOLICY_PAGE_RESIDENT));
	EXPECT_LE(counter("resident_pages"), 2 * POOL + POOL / 4);

	must(munlock(pages, BYTES(2 * POOL)));
	for (int i = 0; i < 100 && counter("resident_pages") > POOL; i++)
		run_region(fd, tick_ms());
	EXPECT_LE(counter("resident_pages"), POOL);
	EXPECT_TRUE(holds(pages, 2 * POOL, MIXED(1)));
}

VM_TEST(overflow, at_one_region_s_cap_leaves_the_store_to_its_neighbour)
{
	int capped = open_overflowing(), idle = region_open();
	struct page *pages, *others;

	set_parameters("allocation=none scope=global");
	set_setting(capped, STORE_CAP, .store_cap_bytes = 1);
	others = map_filled(idle, POOL, MAP_PRIVATE, TEXT(1));
	pages = map_filled(capped, COUNT, MAP_PRIVATE, NOISE(2));
	EXPECT_GT(stats_of(idle).evictions, 0);
	EXPECT_EQ(0, stats_of(idle).overflow_pages);
	EXPECT_TRUE(holds(others, POOL, TEXT(1)));
	EXPECT_TRUE(holds(pages, COUNT, NOISE(2)));
}

static size_t swapped_pages(void)
{
	return PAGES(number_in_file("/proc/self/status", "VmSwap:") * KIB);
}

/* The kernel adds up its per-CPU counts only now and then. */
#define EXPECT_SWAPPED(pages) EXPECT_LE(labs((long)swapped_pages() - (long)(pages)), COUNT / 4)

VM_TEST(overflow, and_the_store_show_as_swap)
{
	int fd = open_overflowing();
	struct page *pages = map_filled(fd, 2 * COUNT, MAP_PRIVATE, NOISE(1));
	pid_t child;

	page_out(fd, pages, 2 * COUNT);
	EXPECT_SWAPPED(2 * COUNT);
	child = child_fork();
	if (!child) {
		EXPECT_SWAPPED(2 * COUNT);
		_exit(0);
	}
	EXPECT_EQ(0, child_wait(child));
	unmap(pages, COUNT);
	EXPECT_SWAPPED(COUNT);
	set_pool_frames(2 * COUNT);
	set_parameters("allocation=none");
	touch(pages + COUNT, COUNT);
	EXPECT_SWAPPED(0);
}

static void undo_system_settings(void)
{
	cgroup_remove();
	swap_stop();
	write_file(HUGE_SHMEM, "never");
}

#define MEMORY_MAX	BYTES(512)
#define PLENTY		PAGES(4 * MEMORY_MAX)

VM_FIXTURE_UNDOING(cgroup, undo_system_settings());
FOR_SHARED_AND_PRIVATE(cgroup);

/* The cgroup is charged, although a task outside it evicts the pages. */
VM_TEST(cgroup, is_charged_a_page_for_each_page)
{
	struct steps *steps = steps_new();
	pid_t child;

	write_file(HUGE_SHMEM, "always");
	child = fork_into_cgroup(TIB);
	if (!child) {
		int fd = open_overflowing();

		set_pool_frames(2 * COUNT);
		set_parameters("allocation=none");
		map_filled(fd, COUNT + COUNT / 4, variant->kind, NOISE(1));
		step_announce(steps, 1);
		sleep_for_ever();
	}
	step_await(steps, 1);
	set_pool_frames(POOL);
	ASSERT_GE(counter("overflow_pages"), COUNT - STORE);
	EXPECT_TRUE(eventually(cgroup_bytes("shmem") == BYTES(counter("overflow_pages"))));
	EXPECT_TRUE(child_dies_when_killed(child));
	EXPECT_TRUE(eventually(cgroup_bytes("shmem") == 0));
}

VM_TEST(cgroup, swaps_overflow_out_and_in)
{
	pid_t child;

	swap_start();
	child = fork_into_cgroup(MEMORY_MAX);
	if (!child) {
		int fd = open_overflowing();
		struct page *pages = map_filled(fd, PLENTY, variant->kind, NOISE(1));

		EXPECT_GE(number_in_file(CGROUP "/memory.swap.current", ""), 2 * MEMORY_MAX);
		EXPECT_TRUE(holds(pages, PLENTY, NOISE(1)));
		fill(pages, PLENTY / 2, NOISE(2));
		EXPECT_TRUE(holds(pages + PLENTY / 2, PLENTY / 2, NOISE(1) + PLENTY / 2));
		EXPECT_TRUE(holds(pages, PLENTY / 2, NOISE(2)));
		_exit(0);
	}
	EXPECT_EQ(0, child_wait(child));
	EXPECT_EQ(0, number_in_file(CGROUP "/memory.events", "oom_kill "));
}

VM_TEST(cgroup, without_swap_ends_in_an_ordinary_oom_kill)
{
	pid_t child = fork_into_cgroup(MEMORY_MAX);

	if (!child) {
		int fd = open_overflowing();

		/* The pool has room for it all, and must not become a way round the cgroup. */
		set_pool_frames(2 * PLENTY);
		set_setting(fd, LIMIT, .limit = POOL);
		map_filled(fd, PLENTY, variant->kind, NOISE(1));
		_exit(0);
	}
	EXPECT_EQ(-SIGKILL, child_wait(child));
	EXPECT_EQ(1, number_in_file(CGROUP "/memory.events", "oom_kill "));
	EXPECT_EQ(0, events("refused_no_memory"));
}

VM_TEST(cgroup, that_runs_out_loses_its_largest_process)
{
	struct steps *steps = steps_new();
	pid_t bystander, child;

	if (variant->kind == MAP_SHARED)
		SKIP(return, "as with shmem, no process counts the stored pages of MAP_SHARED");
	bystander = fork_into_cgroup(4 * MEMORY_MAX);
	if (!bystander) {
		fill(map_anonymous(PAGES(MEMORY_MAX)), PAGES(MEMORY_MAX), NOISE(1));
		step_announce(steps, 1);
		sleep_for_ever();
	}
	step_await(steps, 1);
	child = child_fork();
	if (!child) {
		cgroup_join(getpid());
		map_filled(open_overflowing(), 2 * PLENTY, MAP_PRIVATE, NOISE(1));
		_exit(0);
	}
	EXPECT_EQ(-SIGKILL, child_wait(child));
	EXPECT_EQ(1, number_in_file(CGROUP "/memory.events", "oom_kill "));
	EXPECT_TRUE(child_dies_when_killed(bystander));
}

VM_TEST(cgroup, that_is_full_does_not_keep_frames_from_a_neighbour)
{
	struct steps *steps = steps_new();
	pid_t child = fork_into_cgroup(TIB);
	struct page *pages;

	if (!child) {
		int fd = open_overflowing();

		set_parameters("allocation=none");
		map_filled(fd, COUNT, variant->kind, NOISE(1));
		step_announce(steps, 1);
		sleep_for_ever();
	}
	step_await(steps, 1);
	must(write_file(CGROUP "/memory.max", "%lu", number_in_file(CGROUP "/memory.current", "")));
	pages = map(open_overflowing(), COUNT, MAP_PRIVATE);
	EXPECT_EQ(COUNT, fill_until_sigbus(pages, COUNT, NOISE(2)));
	EXPECT_TRUE(holds(pages, COUNT, NOISE(2)));
	EXPECT_TRUE(child_dies_when_killed(child));
}

VM_TEST_MAIN
