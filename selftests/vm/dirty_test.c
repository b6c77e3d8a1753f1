// SPDX-License-Identifier: GPL-2.0
// selftest: smp each-kernel
/* No write to a clean page is lost, and no clean page is compressed again. */
#include <limits.h>
#include <sys/uio.h>

#include "lib/harness.h"

#define COUNT 32

/* Resident pages with current copies in the store, which a missed write would bring back. */
static struct page *map_clean(int fd, int kind)
{
	struct page *pages = map_filled(fd, COUNT, kind, MIXED(1));

	page_out(fd, pages, COUNT);
	if (!holds(pages, COUNT, MIXED(1)))
		die("the first version is lost");
	return pages;
}

static bool survives_eviction(int fd, struct page *pages, uint64_t tag)
{
	page_out(fd, pages, COUNT);
	return holds(pages, COUNT, tag);
}

STEPPED_FIXTURE(write);
FOR_SHARED_AND_PRIVATE(write);

VM_TEST(write, after_a_restoring_read)
{
	int fd = region_open();
	struct page *pages = map_clean(fd, variant->kind);

	EXPECT_EQ(0, count_flagged(fd, pages, COUNT, VMPOLICY_PAGE_DIRTY));
	fill(pages, COUNT, MIXED(2));
	EXPECT_EQ(COUNT, count_flagged(fd, pages, COUNT, VMPOLICY_PAGE_DIRTY));
	EXPECT_TRUE(survives_eviction(fd, pages, MIXED(2)));
}

VM_TEST(write, after_a_restoring_read_with_the_policy_evicting)
{
	const size_t pool = 64, count = 3 * pool;
	struct page *pages;

	/* The daemon cleans beside the writes. */
	start_clock();
	set_pool_frames(pool);
	pages = map_filled(region_open(), count, variant->kind, MIXED(1));
	for (size_t i = 0; i < count; i++) {
		ASSERT_TRUE(holds(pages + i, 1, MIXED(1) + i));
		fill(pages + i, 1, MIXED(2) + i);
	}
	EXPECT_TRUE(holds(pages, count, MIXED(2)));
}

VM_TEST(write, after_reading_a_hole)
{
	int fd = region_open();
	struct page *pages = map(fd, COUNT, variant->kind);

	EXPECT_TRUE(holds(pages, COUNT, ZEROES));
	fill(pages, COUNT, MIXED(2));
	EXPECT_TRUE(survives_eviction(fd, pages, MIXED(2)));
}

VM_TEST(write, after_will_need)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, COUNT, variant->kind, MIXED(1));

	page_out(fd, pages, COUNT);
	advise(fd, pages, COUNT, WILLNEED);
	fill(pages, COUNT, MIXED(2));
	EXPECT_TRUE(survives_eviction(fd, pages, MIXED(2)));
}

VM_TEST(write, of_the_last_byte_alone)
{
	int fd = region_open();
	struct page *pages = map_clean(fd, variant->kind);

	for (int flip = 0; flip < 2; flip++) {
		for (size_t i = 0; i < COUNT; i++)
			((char *)&pages[i + 1])[-1] ^= 1;
		page_out(fd, pages, COUNT);
		for (size_t i = 0; i < COUNT && !flip; i++) {
			struct page expected;

			fill(&expected, 1, MIXED(1) + i);
			((char *)(&expected + 1))[-1] ^= 1;
			ASSERT_EQ(0, memcmp(&expected, pages + i, sizeof(expected)));
		}
	}
	EXPECT_TRUE(holds(pages, COUNT, MIXED(1)));
}

/* MADV_DONTNEED keeps a shared mapping's pages, and fork() unmaps a private one's. */
static void remove_page_table_entries(struct page *pages, size_t count, int kind)
{
	pid_t child;

	if (kind == MAP_SHARED) {
		must(madvise(pages, BYTES(count), MADV_DONTNEED));
		return;
	}
	child = child_fork();
	if (!child)
		_exit(0);
	child_wait(child);
}

VM_TEST(write, whose_page_table_entry_is_gone)
{
	int fd = region_open();
	struct page *pages = map_clean(fd, variant->kind);

	fill(pages, COUNT, MIXED(2));
	remove_page_table_entries(pages, COUNT, variant->kind);
	touch(pages, COUNT / 2);
	EXPECT_TRUE(survives_eviction(fd, pages, MIXED(2)));
}

VM_TEST(write, to_a_page_that_is_then_protected)
{
	int fd = region_open();
	struct page *pages = map_clean(fd, variant->kind);

	fill(pages, COUNT, MIXED(2));
	must(mprotect(pages, BYTES(COUNT), PROT_NONE));
	page_out(fd, pages, COUNT);
	must(mprotect(pages, BYTES(COUNT), PROT_READ));
	EXPECT_TRUE(holds(pages, COUNT, MIXED(2)));
}

VM_TEST(write, that_sampling_has_passed_over)
{
	int fd = region_open();
	struct page *pages = map_clean(fd, variant->kind);

	fill(pages, COUNT, MIXED(2));
	run_region(fd, 1000);
	ASSERT_GE(events("ticks"), 3);
	EXPECT_TRUE(survives_eviction(fd, pages, MIXED(2)));
}

VM_TEST(write, by_the_kernel_through_its_own_mapping)
{
	int fd = region_open();
	struct page *pages = map_clean(fd, variant->kind);
	struct iovec from = { map_anonymous(COUNT), BYTES(COUNT) }, to = { pages, BYTES(COUNT) };

	fill(from.iov_base, COUNT, MIXED(2));
	ASSERT_EQ(BYTES(COUNT), (size_t)process_vm_writev(getpid(), &from, 1, &to, 1, 0));
	EXPECT_TRUE(survives_eviction(fd, pages, MIXED(2)));
}

/* $VM_OUT is on 9p, whose direct reads on 6.1 fill pages and do not mark them dirty. */
VM_TEST(write, by_io_that_does_not_say_so)
{
	int fd = region_open(), file;
	struct page *pages = map_clean(fd, variant->kind), *source = map_anonymous(COUNT);
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/unmarked", getenv("VM_OUT"));
	file = must(open(path, O_RDWR | O_CREAT | O_DIRECT, 0600));
	fill(source, COUNT, MIXED(2));
	ASSERT_EQ(BYTES(COUNT), (size_t)write(file, source, BYTES(COUNT)));
	ASSERT_EQ(BYTES(COUNT), (size_t)pread(file, pages, BYTES(COUNT), 0));
	must(unlink(path));
	/* This clears the referenced flag, which is the only trace of such I/O. */
	must(write_file("/proc/self/clear_refs", "1"));
	remove_page_table_entries(pages, COUNT / 2, variant->kind);
	EXPECT_TRUE(survives_eviction(fd, pages, MIXED(2)));
}

/* Has the kernel's test device for HMM write the pages. Returns false if there is none. */
static bool write_through_hmm(struct page *pages, uint64_t tag)
{
	int device = mirror_open();

	if (device < 0)
		return false;
	mirror_fill(device, pages, COUNT, tag);
	close(device);
	return true;
}

VM_TEST(write, by_a_device_that_mirrors_the_page_tables)
{
	int fd = region_open();
	struct page *pages = map_clean(fd, variant->kind);

	if (!write_through_hmm(pages, MIXED(2)))
		SKIP(return, "only the debug kernel has a test device for HMM");
	remove_page_table_entries(pages, COUNT / 2, variant->kind);
	ASSERT_TRUE(survives_eviction(fd, pages, MIXED(2)));

	/* The pages are clean and mapped again, and this makes their PTEs writable for a while. */
	must(mprotect(pages, BYTES(COUNT), PROT_READ));
	must(mprotect(pages, BYTES(COUNT), READ_WRITE));
	write_through_hmm(pages, MIXED(3));
	must(mprotect(pages, BYTES(COUNT), PROT_READ));
	EXPECT_TRUE(survives_eviction(fd, pages, MIXED(3)));
}

STEPPED_FIXTURE(clean);

VM_TEST(clean, page_is_dirtied_by_a_process_that_has_ended)
{
	int fd = region_open();
	struct page *pages = map_clean(fd, MAP_SHARED);
	pid_t child = child_fork();

	if (!child) {
		touch(pages, COUNT);
		fill(pages, COUNT, MIXED(2));
		_exit(0);
	}
	EXPECT_EQ(0, child_wait(child));
	EXPECT_TRUE(survives_eviction(fd, pages, MIXED(2)));
}

VM_TEST(clean, page_is_dirtied_through_a_second_mapping)
{
	int fd = region_open();
	struct page *pages = map_clean(fd, MAP_SHARED), *alias = map(fd, COUNT, MAP_SHARED);

	touch(alias, COUNT);
	fill(alias, COUNT, MIXED(2));
	EXPECT_TRUE(survives_eviction(fd, pages, MIXED(2)));
}

VM_TEST(clean, pages_are_not_compressed_again)
{
	const size_t pool = 64, count = 4 * pool;
	int fd = region_open();
	struct page *pages;

	set_pool_frames(pool);
	/* A page that outstays the others would lose its copy. */
	set_parameters("drop_behind=N");
	pages = map_filled(fd, count, MAP_SHARED, TEXT(1));
	page_out(fd, pages, count);
	mark_events();
	for (int lap = 0; lap < 3; lap++)
		ASSERT_TRUE(holds(pages, count, TEXT(1)));
	EXPECT_GE(events("evictions"), 2 * count);
	EXPECT_GT(counter("kept_copies"), 0);
	page_out(fd, pages, count);
	EXPECT_EQ(0, events("pages_compressed"));

	mark_events();
	fill(pages + 7, 1, TEXT(2));
	page_out(fd, pages, count);
	EXPECT_EQ(1, events("pages_compressed"));
}

VM_TEST(clean, pages_are_compressed_again_without_kept_copies)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, COUNT, MAP_SHARED, TEXT(1));

	set_parameters("keep_copies=N cleaning=demand");
	page_out(fd, pages, COUNT);
	mark_events();
	EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
	EXPECT_EQ(0, counter("kept_copies"));
	EXPECT_EQ(0, counter("compressed_bytes"));
	EXPECT_TRUE(survives_eviction(fd, pages, TEXT(1)));
	EXPECT_EQ(COUNT, events("pages_compressed"));
}

VM_TEST(clean, page_loses_its_copy_at_the_first_write_without_patches)
{
	struct page *pages;

	set_parameters("patch_copies=N");
	pages = map_clean(region_open(), MAP_PRIVATE);
	ASSERT_GT(counter("compressed_bytes"), 0);
	fill(pages, COUNT, MIXED(2));
	EXPECT_EQ(0, counter("compressed_bytes"));
}

VM_TEST(clean, pages_in_use_lose_their_copies_once_nothing_is_evicted)
{
	int fd = region_open();
	struct page *pages = map_clean(fd, MAP_PRIVATE);

	set_parameters("idle_ms=4000");
	ASSERT_GT(counter("compressed_bytes"), 0);
	for (int i = 0; i < 16; i++) {
		touch(pages, COUNT);
		sleep_regions(500);
	}
	EXPECT_EQ(COUNT, stats_of(fd).resident);
	EXPECT_EQ(0, counter("compressed_bytes"));
	EXPECT_TRUE(survives_eviction(fd, pages, MIXED(1)));
}

/* WSClock's hand meets old dirty pages, and has them written while they stay. */
static bool survives_slow_writes(const char *cleaning)
{
	const size_t count = 384, laps = 2;
	int fd = region_open();
	struct page *pages;

	set_pool_frames(256);
	set_parameters("allocation=none cleaning=%s tau_ms=5 tick_ms=2", cleaning);
	pages = map_filled(fd, count, MAP_SHARED, TEXT(0));
	for (size_t lap = 1; lap <= laps; lap++) {
		for (size_t i = 0; i < count; i++) {
			if (!holds(pages + i, 1, TEXT(lap - 1) + i))
				return false;
			fill(pages + i, 1, TEXT(lap) + i);
			if (i % 10 == 0)
				run_region(fd, 2);
		}
	}
	return holds(pages, count, TEXT(laps));
}

VM_TEST(clean, ahead_of_time)
{
	EXPECT_TRUE(survives_slow_writes("ahead"));
	EXPECT_GT(events("pages_cleaned"), 0);
}

VM_TEST(clean, only_on_demand)
{
	EXPECT_TRUE(survives_slow_writes("demand"));
	EXPECT_GT(events("evictions"), 0);
	EXPECT_EQ(0, events("pages_cleaned"));
}

VM_TEST(clean, races_with_writers)
{
	struct mixer *mixer;

	start_clock();
	set_pool_frames(256);
	set_parameters("allocation=none cleaning=ahead tau_ms=1 tick_ms=1");
	mixer = mixer_start(map(region_open(), 320, MAP_SHARED), 320, 2);
	EXPECT_TRUE(eventually(events("pages_cleaned") >= scaled(200)));
	EXPECT_TRUE(mixer_stop(mixer));
}

VM_TEST_MAIN
