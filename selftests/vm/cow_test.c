// SPDX-License-Identifier: GPL-2.0
// selftest: smp each-kernel
/* Forked relatives share a resident page until one of them writes to it. */
#include <liburing.h>

#include "lib/harness.h"

#define COUNT		128
#define READERS		30
/* By then an orphan that nobody uses has been stored, even one that was used before. */
#define ORPHAN_END_MS	6000

static struct page *map_resident(int fd, uint64_t tag)
{
	set_parameters("allocation=none");
	return map_filled(fd, COUNT, MAP_PRIVATE, tag);
}

/* Forks a child that checks the pages at each odd step, and then announces the next. */
static pid_t fork_reader(struct steps *steps, const struct page *pages, uint64_t tag)
{
	pid_t child = child_fork();

	for (int step = 1; !child; step += 2) {
		step_await(steps, step);
		if (!holds(pages, COUNT, tag))
			_exit(1);
		step_announce(steps, step + 1);
	}
	return child;
}

static void have_read(struct steps *steps)
{
	int step = steps->reached + 1;

	step_announce(steps, step);
	step_await(steps, step + 1);
}

STEPPED_FIXTURE(cow);

VM_TEST(cow, readers_take_no_frames_and_nothing_is_compressed)
{
	struct page *pages = map_resident(region_open(), NOISE(1));
	uint64_t before = counter("total_bytes");

	for (int i = 0; i < READERS; i++) {
		struct steps *steps = steps_new();

		fork_reader(steps, pages, NOISE(1));
		have_read(steps);
	}
	EXPECT_TRUE(holds(pages, COUNT, NOISE(1)));
	EXPECT_EQ(COUNT, counter("resident_pages"));
	EXPECT_EQ(0, events("pages_compressed"));
	EXPECT_EQ(0, events("pages_unshared"));
	EXPECT_LT(counter("total_bytes"), before + before / 2);
}

VM_TEST(cow, a_stored_page_is_restored_once_for_all_readers)
{
	int fd = region_open();
	struct page *pages = map_resident(fd, MIXED(1));

	page_out(fd, pages, COUNT);
	for (int i = 0; i < 3; i++) {
		struct steps *steps = steps_new();

		fork_reader(steps, pages, MIXED(1));
		have_read(steps);
	}
	EXPECT_TRUE(holds(pages, COUNT, MIXED(1)));
	EXPECT_EQ(COUNT, events("pages_restored"));
	EXPECT_EQ(COUNT, counter("resident_pages"));
	EXPECT_EQ(COUNT, count_flagged(fd, pages, COUNT, VMPOLICY_PAGE_IN_RELATIVE));
}

static void write_after_read(struct page *pages)
{
	touch(pages, COUNT);
	fill(pages, COUNT, TEXT(2));
}

static void write_at_once(struct page *pages)
{
	fill(pages, COUNT, TEXT(2));
}

/* On arm64, and under emulation, such an instruction faults as a read before it does as a write. */
static void write_atomically(struct page *pages)
{
	for (size_t i = 0; i < COUNT; i++)
		if (signal_on_write(pages + i))
			die("an atomic write has failed");
	fill(pages, COUNT, TEXT(2));
}

static void write_after_mprotect(struct page *pages)
{
	touch(pages, COUNT);
	must(mprotect(pages, BYTES(COUNT), PROT_READ));
	must(mprotect(pages, BYTES(COUNT), READ_WRITE));
	fill(pages, COUNT, TEXT(2));
}

static void write_under_mlock(struct page *pages)
{
	touch(pages, COUNT);
	must(mlock(pages, BYTES(COUNT)));
	fill(pages, COUNT, TEXT(2));
}

static void write_after_discard(struct page *pages)
{
	touch(pages, COUNT);
	advise(region_open(), pages, COUNT, DISCARD);
	if (!holds(pages, COUNT, ZEROES))
		die("the discard has left a page");
	fill(pages, COUNT, TEXT(2));
}

static int file_of_new_text(void)
{
	struct page *source = map_anonymous(COUNT);
	int file = must(memfd_create("text", 0));

	fill(source, COUNT, TEXT(2));
	must(write(file, source, BYTES(COUNT)));
	return file;
}

static void write_through_proc(struct page *pages)
{
	struct page *source = map_anonymous(COUNT);

	fill(source, COUNT, TEXT(2));
	touch(pages, COUNT);
	must(pwrite(must(open("/proc/self/mem", O_RDWR)), source, BYTES(COUNT), (uintptr_t)pages));
}

/* Returns 0 or a negative errno. */
static int register_buffer(struct io_uring *ring, struct page *pages, size_t count)
{
	return io_uring_queue_init(1, ring, 0) ?:
	       io_uring_register_buffers(ring, &(struct iovec){ pages, BYTES(count) }, 1);
}

/* The kernel forbids such a pin in most mappings that ask to be told of writes. */
static void write_through_long_term_pin(struct page *pages)
{
	struct io_uring_cqe *done;
	struct io_uring ring;

	touch(pages, COUNT);
	if (register_buffer(&ring, pages, COUNT))
		die("io_uring cannot pin the pages");
	io_uring_prep_read_fixed(io_uring_get_sqe(&ring), file_of_new_text(), pages, BYTES(COUNT),
				 0, 0);
	if (io_uring_submit(&ring) != 1 || io_uring_wait_cqe(&ring, &done) ||
	    done->res != BYTES(COUNT) || io_uring_unregister_buffers(&ring))
		die("io_uring cannot read into the pages");
}

static bool pins_only_anonymous_memory(void)
{
	pid_t child = child_fork();
	struct io_uring ring;

	if (!child)
		_exit(register_buffer(&ring, map(region_open(), 1, MAP_SHARED), 1) == -EOPNOTSUPP);
	return child_wait(child);
}

static bool is_impossible(void (*write)(struct page *pages))
{
	return write == write_through_long_term_pin && pins_only_anonymous_memory();
}

STEPPED_FIXTURE(writer);

FIXTURE_VARIANT(writer) {
	void (*write)(struct page *pages);
};

FIXTURE_VARIANT_ADD(writer, at_once) { write_at_once };
FIXTURE_VARIANT_ADD(writer, after_read) { write_after_read };
FIXTURE_VARIANT_ADD(writer, atomically) { write_atomically };
FIXTURE_VARIANT_ADD(writer, after_mprotect) { write_after_mprotect };
FIXTURE_VARIANT_ADD(writer, after_discard) { write_after_discard };
FIXTURE_VARIANT_ADD(writer, under_mlock) { write_under_mlock };
FIXTURE_VARIANT_ADD(writer, through_proc) { write_through_proc };
FIXTURE_VARIANT_ADD(writer, through_long_term_pin) { write_through_long_term_pin };

VM_TEST(writer, with_the_frame_leaves_the_others_the_old_page)
{
	struct page *pages = map_resident(region_open(), TEXT(1));
	struct steps *mapped = steps_new(), *unmapped = steps_new();

	if (is_impossible(variant->write))
		SKIP(return, "this kernel's io_uring pins no mapping of a file");
	fork_reader(mapped, pages, TEXT(1));
	fork_reader(unmapped, pages, TEXT(1));
	have_read(mapped);
	variant->write(pages);
	EXPECT_TRUE(holds(pages, COUNT, TEXT(2)));
	EXPECT_EQ(COUNT, counter("orphan_pages"));
	have_read(mapped);
	have_read(unmapped);
	EXPECT_EQ(0, counter("orphan_pages"));
	EXPECT_EQ(2 * COUNT, counter("resident_pages"));
	EXPECT_EQ(0, events("pages_compressed"));
}

VM_TEST(writer, without_the_frame_gets_a_copy)
{
	int fd = region_open();
	struct page *pages = map_resident(fd, TEXT(1));
	pid_t child;

	if (is_impossible(variant->write))
		SKIP(return, "this kernel's io_uring pins no mapping of a file");
	child = child_fork();
	if (!child) {
		variant->write(pages);
		_exit(!holds(pages, COUNT, TEXT(2)));
	}
	EXPECT_EQ(0, child_wait(child));
	EXPECT_TRUE(holds_for_good(fd, pages, COUNT, TEXT(1)));
}

VM_TEST(writer, does_not_reach_the_page_of_zeroes)
{
	int fd = region_open();
	struct page *pages = map(fd, 2 * COUNT, MAP_PRIVATE);

	if (is_impossible(variant->write))
		SKIP(return, "this kernel's io_uring pins no mapping of a file");
	set_setting(fd, FRUGAL, .frugal = 1);
	EXPECT_TRUE(holds(pages, 2 * COUNT, ZEROES));
	EXPECT_EQ(0, counter("total_bytes"));
	variant->write(pages);
	EXPECT_TRUE(holds(pages, COUNT, TEXT(2)));
	EXPECT_TRUE(holds(pages + COUNT, COUNT, ZEROES));
	EXPECT_EQ(COUNT, stats_of(fd).touched);
}

VM_TEST(cow, the_last_owner_writes_without_a_copy)
{
	int fd = region_open();
	struct page *pages = map_resident(fd, TEXT(1));
	struct steps *steps = steps_new();
	pid_t child = fork_reader(steps, pages, TEXT(1));

	have_read(steps);
	touch(pages, COUNT / 2);
	EXPECT_TRUE(child_dies_when_killed(child));
	fill(pages, COUNT, TEXT(2));
	EXPECT_EQ(0, events("pages_unshared"));
	EXPECT_TRUE(holds_for_good(fd, pages, COUNT, TEXT(2)));
}

VM_TEST(cow, an_eviction_reaches_all_readers_and_stores_the_page_once)
{
	int fd = region_open();
	struct page *pages = map_resident(fd, TEXT(1));
	struct steps *steps = steps_new();

	fork_reader(steps, pages, TEXT(1));
	have_read(steps);
	page_out(fd, pages, COUNT);
	EXPECT_EQ(0, counter("resident_pages"));
	have_read(steps);
	EXPECT_EQ(COUNT, events("pages_compressed"));
	EXPECT_EQ(COUNT, events("pages_restored"));
}

VM_TEST(cow, an_eviction_or_a_fork_leaves_a_relative_its_own_pages)
{
	int fd = region_open();
	struct page *pages = map_resident(fd, TEXT(1));
	struct steps *steps = steps_new();
	pid_t child = child_fork();

	if (!child) {
		uint64_t faults;

		fill(pages, COUNT, TEXT(2));
		faults = private_stats_of(fd).faults_minor;
		step_announce(steps, 1);
		step_await(steps, 2);
		EXPECT_TRUE(holds(pages, COUNT, TEXT(2)));
		EXPECT_EQ(faults, private_stats_of(fd).faults_minor);
		_exit(0);
	}
	step_await(steps, 1);
	touch(pages, COUNT);
	fork_reader(steps_new(), pages, TEXT(1));
	touch(pages, COUNT);
	page_out(fd, pages, COUNT);
	step_announce(steps, 2);
	EXPECT_EQ(0, child_wait(child));
}

VM_TEST(cow, orphans_that_nobody_uses_are_stored)
{
	struct page *pages = map_resident(region_open(), MIXED(1));
	struct steps *steps = steps_new();

	fork_reader(steps, pages, MIXED(1));
	have_read(steps);
	unmap(pages, COUNT);
	EXPECT_EQ(COUNT, counter("orphan_pages"));
	sleep_regions(ORPHAN_END_MS);
	EXPECT_EQ(0, counter("resident_pages"));
	have_read(steps);
	EXPECT_EQ(COUNT, events("pages_restored"));
}

VM_TEST(cow, orphans_give_way_to_a_smaller_pool_and_go_with_their_last_owner)
{
	struct page *pages = map_resident(region_open(), TEXT(1));
	pid_t child = fork_reader(steps_new(), pages, TEXT(1));

	unmap(pages, COUNT);
	set_pool_frames(COUNT / 2);
	EXPECT_EQ(COUNT / 2, counter("orphan_pages"));
	EXPECT_TRUE(child_dies_when_killed(child));
	EXPECT_EQ(0, counter("total_bytes"));
}

VM_TEST(cow, a_reader_that_has_moved_the_pages_does_not_keep_them_in_ram)
{
	int fd = region_open();
	struct page *pages = map_resident(fd, TEXT(1)), *moved = map_anonymous(COUNT);
	struct steps *steps = steps_new();
	pid_t child = child_fork();

	if (!child) {
		touch(pages, COUNT);
		must(mremap(pages, BYTES(COUNT), BYTES(COUNT), MREMAP_MAYMOVE | MREMAP_FIXED,
			    moved));
		EXPECT_TRUE(holds(moved, COUNT / 2, TEXT(1)));
		step_announce(steps, 1);
		step_await(steps, 2);
		_exit(!holds_for_good(fd, moved, COUNT, TEXT(1)));
	}
	step_await(steps, 1);
	page_out(fd, pages, COUNT);
	EXPECT_EQ(0, events("skipped_io"));
	step_announce(steps, 2);
	EXPECT_EQ(0, child_wait(child));
}

VM_TEST(cow, a_reader_has_a_working_set_and_no_swap)
{
	int fd = region_open();
	struct page *pages;
	pid_t child;

	set_parameters("allocation=none");
	pages = map_filled(fd, 8 * COUNT, MAP_PRIVATE, TEXT(1));
	run_region(fd, 10000);
	child = child_fork();
	if (!child) {
		touch(pages, COUNT);
		EXPECT_EQ(COUNT, private_stats_of(fd).wss);
		EXPECT_EQ(0, private_stats_of(fd).resident);
		EXPECT_EQ(0, number_in_file("/proc/self/status", "VmSwap:"));
		_exit(0);
	}
	EXPECT_EQ(0, child_wait(child));
}

VM_FIXTURE(race);

VM_TEST(race, relatives_read_and_write_while_their_pages_are_evicted)
{
	const size_t count = 2 * TIGHT_POOL_FRAMES;
	int fd = region_open();
	struct page *pages = map_filled(fd, count, MAP_PRIVATE, MIXED(1));
	pid_t children[4];

	start_eviction(fd);
	for (size_t i = 0; i < ARRAY_SIZE(children); i++) {
		uint64_t random = i;

		children[i] = child_fork();
		if (children[i])
			continue;
		for (size_t left = scaled(3000); left; left--) {
			size_t page = random_below(&random, count);
			bool own = page % 8 == i;

			if (own)
				fill(pages + page, 1, MIXED(2 + i) + page);
			ASSERT_TRUE(holds(pages + page, 1, MIXED(own ? 2 + i : 1) + page));
		}
		_exit(0);
	}
	fill(pages, count / 2, MIXED(9));
	unmap(pages + count * 3 / 4, count / 4);
	for (size_t i = 0; i < ARRAY_SIZE(children); i++)
		EXPECT_EQ(0, child_wait(children[i]));
	EXPECT_TRUE(holds(pages, count / 2, MIXED(9)));
	EXPECT_TRUE(holds(pages + count / 2, count / 4, MIXED(1) + count / 2));
}

VM_TEST_MAIN
