// SPDX-License-Identifier: GPL-2.0
// selftest: each-kernel
/* The memory calls of a program under `vmpolicy run`. */
#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <sched.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/resource.h>

#include "lib/patient_harness.h"
#include "preloaded.h"

static const size_t short_and_long[] = { 2, LIMIT_PAGES };

static void *early_allocation;

static void allocate_early(void)
{
	early_allocation = calloc(1, 100);
}

/* Runs before every constructor, libc's included. */
static void (*const preinit)(void) __attribute__((section(".preinit_array"), used)) = allocate_early;

TEST(allocation_before_constructors_is_pooled)
{
	EXPECT_TRUE(in_pool(early_allocation));
}

TEST(heap_and_mappings_stay_under_the_limit)
{
	char *heap = malloc(2 * LIMIT_PAGES * PAGE), *mapped = map_pages(LIMIT_PAGES, ANONYMOUS);

	stamp(heap, 2 * LIMIT_PAGES, 1);
	stamp(mapped, LIMIT_PAGES, 2);
	EXPECT_TRUE(is_stamped(heap, 2 * LIMIT_PAGES, 1));
	EXPECT_TRUE(is_stamped(mapped, LIMIT_PAGES, 2));
	EXPECT_EQ(stats_at(heap).region, stats_at(mapped).region);
	EXPECT_GT(stats_at(heap).faults_major, 0);
	EXPECT_LE(stats_at(heap).peak_resident, LIMIT_PAGES);
}

TEST(special_mappings_stay_ordinary)
{
	const int kinds[] = { ANONYMOUS | MAP_GROWSDOWN, ANONYMOUS | MAP_STACK,
			      ANONYMOUS | MAP_LOCKED };

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		char *memory = map_pages(4, kinds[i]);

		ASSERT_NE(MAP_FAILED, memory);
		EXPECT_FALSE(in_pool(memory));
	}
}

TEST(shared_anonymous_memory_is_pooled_and_shared_by_a_fork)
{
	const size_t pages = 2 * LIMIT_PAGES;
	char *first = map_pages(pages, MAP_SHARED | MAP_ANONYMOUS);
	char *second = map_pages(pages, MAP_SHARED | MAP_ANONYMOUS);
	pid_t child = fork();

	if (!child) {
		stamp(first, pages, 1);
		_exit(0);
	}
	ASSERT_EQ(0, end_of(child));
	EXPECT_EQ(VMPOLICY_PAGE_STORED, state_of(first));
	ASSERT_EQ(0, madvise(first, pages * PAGE, MADV_DONTNEED));
	EXPECT_TRUE(is_stamped(first, pages, 1));
	EXPECT_TRUE(is_zeroed(second, pages));
}

TEST(huge_reservation_costs_only_what_is_used)
{
	const size_t size = 1UL << 45;
	char *reserved = mmap(NULL, size, PROT_NONE, ANONYMOUS | MAP_NORESERVE, -1, 0);
	char *used = reserved + size / 2;

	ASSERT_NE(MAP_FAILED, reserved);
	ASSERT_EQ(0, mprotect(used, 8 * PAGE, READ_WRITE));
	stamp(used, 8, 1);
	EXPECT_EQ(VMPOLICY_PAGE_RESIDENT, state_of(used));
	ASSERT_EQ(0, mprotect(used, 8 * PAGE, PROT_NONE));
	ASSERT_EQ(0, madvise(reserved, size, MADV_DONTNEED));
	EXPECT_EQ(VMPOLICY_PAGE_HOLE, state_of(used));
	EXPECT_EQ(0, munmap(reserved, size));
}

TEST(dontneed_and_free_discard)
{
	const int discards[] = { MADV_DONTNEED, MADV_FREE };
	const size_t pages = 2 * LIMIT_PAGES;
	char *memory = map_pages(pages, ANONYMOUS);

	for (size_t i = 0; i < ARRAY_SIZE(discards); i++) {
		stamp(memory, pages, 1);
		ASSERT_EQ(0, madvise(memory + PAGE, (pages - 1) * PAGE - 1, discards[i]));
		EXPECT_EQ(VMPOLICY_PAGE_HOLE, state_of(memory + PAGE));
		EXPECT_TRUE(is_stamped(memory, 1, 1));
		EXPECT_TRUE(is_zeroed(memory + PAGE, pages - 1));
	}
	EXPECT_EQ(-1, madvise(memory + 1, PAGE, MADV_DONTNEED));
	EXPECT_EQ(EINVAL, errno);
	EXPECT_EQ(0, posix_madvise(memory, PAGE, POSIX_MADV_DONTNEED));
	EXPECT_TRUE(is_stamped(memory, 1, 1));
}

TEST(discard_is_refused_where_the_kernel_refuses_it)
{
	char *memory = map_pages(2, ANONYMOUS);
	char *file = mmap(NULL, PAGE, READ_WRITE, MAP_PRIVATE, open("/bin/sh", O_RDONLY), 0);

	stamp(memory, 2, 1);
	stamp(file, 1, 1);
	ASSERT_EQ(0, mlock(memory, PAGE));
	EXPECT_EQ(EINVAL, error_of(madvise(memory, 2 * PAGE, MADV_DONTNEED)));
	EXPECT_EQ(EINVAL, error_of(madvise(memory, 2 * PAGE, MADV_FREE)));
	EXPECT_EQ(EINVAL, error_of(madvise(file, PAGE, MADV_FREE)));
	EXPECT_TRUE(is_stamped(memory, 2, 1));
	EXPECT_TRUE(is_stamped(file, 1, 1));
}

TEST(a_file_that_is_named_like_the_device_keeps_its_data)
{
	int file = memfd_create("dev/vmpolicy", 0);
	char *shared;

	ASSERT_EQ(0, ftruncate(file, PAGE));
	shared = mmap(NULL, PAGE, READ_WRITE, MAP_SHARED, file, 0);
	stamp(shared, 1, 1);
	ASSERT_EQ(0, syscall(SYS_close_range, 3, ~0U, 0));
	ASSERT_EQ(0, seteuid(65534));
	EXPECT_EQ(0, madvise(shared, PAGE, MADV_DONTNEED));
	EXPECT_TRUE(is_stamped(shared, 1, 1));
}

TEST(neighbouring_mappings_merge)
{
	const size_t pages = 500;
	char *room = map_pages(pages, ANONYMOUS);

	munmap(room, pages * PAGE);
	/* Every second one fills a gap between two others. */
	for (size_t i = 0; i < 2 * pages; i += 2)
		ASSERT_NE(MAP_FAILED, mmap(room + (i % pages + i / pages) * PAGE, PAGE, READ_WRITE,
					   ANONYMOUS | MAP_FIXED, -1, 0));
	EXPECT_TRUE(in_pool(room));
	EXPECT_EQ(1, count_mappings(room, pages * PAGE));
}

TEST(rlimit_data_counts_all_writable_memory)
{
	const size_t step = 16 * MIB;
	char *reserved = mmap(NULL, 8 * step, PROT_NONE, ANONYMOUS, -1, 0), *last = NULL, *next;
	int mapped = 0;

	ASSERT_EQ(0, setrlimit(RLIMIT_DATA, &(struct rlimit){ 4 * step, 4 * step }));
	EXPECT_EQ(ENOMEM, error_of(mprotect(reserved, 8 * step, READ_WRITE)));
	for (; mapped < 8 && (next = map_pages(step / PAGE, ANONYMOUS)) != MAP_FAILED; mapped++)
		last = next;
	/* The heap and the static data take a part of the fourth step. */
	ASSERT_EQ(3, mapped);
	EXPECT_EQ(ENOMEM, error_of(mprotect(reserved, step, READ_WRITE)));
	EXPECT_EQ(ENOMEM, error_of(mremap(last, step, 2 * step, MREMAP_MAYMOVE | MREMAP_FIXED,
					  reserved)));
	EXPECT_EQ(last, mmap(last, step, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0));
	munmap(last, step);
	EXPECT_EQ(0, mprotect(reserved + 4 * step, step, READ_WRITE));
}

TEST(the_commit_limit_applies_to_mprotect)
{
	char *reserved = mmap(NULL, TIB, PROT_NONE, ANONYMOUS, -1, 0);
	char *unreserved = mmap(NULL, TIB, PROT_NONE, ANONYMOUS | MAP_NORESERVE, -1, 0);

	EXPECT_EQ(ENOMEM, error_of(mprotect(reserved, TIB, READ_WRITE)));
	EXPECT_EQ(0, mprotect(reserved, 64 * MIB, READ_WRITE));
	EXPECT_EQ(0, mprotect(unreserved, TIB, READ_WRITE));
}

TEST(discard_spans_pooled_ordinary_and_unmapped_parts)
{
	for (size_t i = 0; i < ARRAY_SIZE(short_and_long); i++) {
		size_t pages = short_and_long[i], part = pages * PAGE;
		char *memory = map_pages(4 * pages, ANONYMOUS);

		mmap(memory + part, part, READ_WRITE, ANONYMOUS | MAP_STACK | MAP_FIXED, -1, 0);
		stamp(memory, 4 * pages, 1);
		ASSERT_EQ(0, madvise(memory, 4 * part, MADV_DONTNEED));
		EXPECT_TRUE(is_zeroed(memory, 4 * pages));

		stamp(memory, 4 * pages, 2);
		munmap(memory + 2 * part, part);
		EXPECT_EQ(-1, madvise(memory, 4 * part, MADV_DONTNEED));
		EXPECT_EQ(ENOMEM, errno);
		EXPECT_TRUE(is_zeroed(memory, 2 * pages));
		EXPECT_TRUE(is_zeroed(memory + 3 * part, pages));
	}
}

TEST(discard_spares_the_programs_own_shared_region)
{
	for (size_t i = 0; i < ARRAY_SIZE(short_and_long); i++) {
		size_t pages = short_and_long[i];
		char *shared = mmap(NULL, pages * PAGE, READ_WRITE, MAP_SHARED, vmpolicy_open(), 0);

		stamp(shared, pages, 1);
		ASSERT_EQ(0, madvise(shared, pages * PAGE, MADV_DONTNEED));
		EXPECT_TRUE(is_stamped(shared, pages, 1));
	}
}

/* jemalloc does not clear memory for calloc() that it has discarded. */
TEST(calloc_of_purged_memory_is_zero)
{
	const size_t pages = 4 * MIB / PAGE, used = LIMIT_PAGES;

	for (int round = 0; round < 3; round++) {
		char *block = calloc(pages, PAGE);

		ASSERT_TRUE(is_zeroed(block, used));
		stamp(block, used, 1);
		free(block);
		malloc_trim(0);
	}
}

TEST(hints_reach_the_module)
{
	char *memory = map_pages(8, ANONYMOUS);

	stamp(memory, 8, 1);
	ASSERT_EQ(0, madvise(memory, 8 * PAGE, MADV_PAGEOUT));
	EXPECT_EQ(VMPOLICY_PAGE_STORED, state_of(memory));
	ASSERT_EQ(0, posix_madvise(memory, 8 * PAGE, POSIX_MADV_WILLNEED));
	EXPECT_NE(VMPOLICY_PAGE_STORED, state_of(memory));
	EXPECT_TRUE(is_stamped(memory, 8, 1));
}

static uint64_t pages_read_ahead(char *memory, size_t pages, int advice)
{
	uint64_t before;

	madvise(memory, pages * PAGE, advice);
	madvise(memory, pages * PAGE, MADV_PAGEOUT);
	before = stats_at(memory).readahead_pages;
	is_stamped(memory, pages, 1);
	return stats_at(memory).readahead_pages - before;
}

TEST(access_pattern_hints_steer_read_ahead)
{
	char *memory = map_pages(128, ANONYMOUS);

	stamp(memory, 128, 1);
	EXPECT_EQ(0, pages_read_ahead(memory, 128, MADV_RANDOM));
	EXPECT_LT(0, pages_read_ahead(memory, 128, MADV_SEQUENTIAL));
}

TEST(wipeonfork_wipes_only_the_child)
{
	char *memory = map_pages(3, ANONYMOUS);
	pid_t child;

	stamp(memory, 3, 1);
	ASSERT_EQ(0, madvise(memory + 2 * PAGE, PAGE, MADV_PAGEOUT));
	ASSERT_EQ(0, madvise(memory + PAGE, 2 * PAGE, MADV_WIPEONFORK));
	child = fork();
	if (!child)
		_exit(!is_stamped(memory, 1, 1) || !is_zeroed(memory + PAGE, 2));
	EXPECT_EQ(0, end_of(child));
	EXPECT_TRUE(is_stamped(memory, 3, 1));
	EXPECT_TRUE(in_pool(memory + PAGE));
}

/* A range that would be one anonymous mapping, with a free page after it. */
static char *map_in_pieces(size_t pages)
{
	char *memory = map_pages(pages + 1, ANONYMOUS);

	munmap(memory + pages * PAGE, PAGE);
	mmap(memory + PAGE, PAGE, PROT_NONE, ANONYMOUS | MAP_FIXED, -1, 0);
	mprotect(memory + PAGE, PAGE, READ_WRITE);
	stamp(memory, pages, 1);
	return memory;
}

TEST(mremap_grows_a_range_of_several_mappings)
{
	char *memory = map_in_pieces(8), *moved;

	ASSERT_EQ(memory, mremap(memory, 8 * PAGE, 9 * PAGE, 0));
	EXPECT_TRUE(is_zeroed(memory + 8 * PAGE, 1));
	/* The ninth page is now in the way. */
	EXPECT_EQ(MAP_FAILED, mremap(memory, 8 * PAGE, 64 * PAGE, 0));
	moved = mremap(memory, 8 * PAGE, 64 * PAGE, MREMAP_MAYMOVE);
	ASSERT_NE(MAP_FAILED, moved);
	EXPECT_TRUE(is_stamped(moved, 8, 1));
	EXPECT_TRUE(is_zeroed(moved + 8 * PAGE, 56));
	EXPECT_TRUE(in_pool(moved + 63 * PAGE));
	EXPECT_FALSE(in_pool(memory));
}

TEST(mremap_that_cannot_grow_such_a_range_leaves_it_in_place)
{
	char *memory = map_in_pieces(8);

	mmap(memory + 8 * PAGE, PAGE, PROT_NONE, ANONYMOUS | MAP_FIXED, -1, 0);
	ASSERT_EQ(0, setrlimit(RLIMIT_DATA, &(struct rlimit){ 64 * MIB, 64 * MIB }));
	EXPECT_EQ(ENOMEM, error_of(mremap(memory, 8 * PAGE, 128 * MIB, MREMAP_MAYMOVE)));
	EXPECT_TRUE(is_stamped(memory, 8, 1));
}

TEST(mremap_moves_and_shrinks_such_a_range)
{
	char *target = map_pages(8, ANONYMOUS), *memory = map_in_pieces(8);

	ASSERT_EQ(target,
		  mremap(memory, 8 * PAGE, 6 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, target));
	EXPECT_TRUE(is_stamped(target, 6, 1));
	EXPECT_FALSE(in_pool(memory + 7 * PAGE));
}

/* The move takes the library through /proc, whose addresses have no tags. */
TEST(tagged_addresses_are_discarded_and_moved)
{
	char *memory = map_pages(2 * LIMIT_PAGES, ANONYMOUS), *moved;

	if (!HAS_TAGGED_ADDRESSES)
		SKIP(return, "only arm64 has tagged addresses");
	mmap(memory, PAGE, READ_WRITE, ANONYMOUS | MAP_STACK | MAP_FIXED, -1, 0);
	stamp(memory, 2 * LIMIT_PAGES, 1);
	ASSERT_EQ(0, madvise(tagged(memory), 2 * LIMIT_PAGES * PAGE, MADV_DONTNEED));
	EXPECT_TRUE(is_zeroed(memory, 2 * LIMIT_PAGES));

	memory = map_in_pieces(8);
	moved = mremap(tagged(memory), 8 * PAGE, 64 * PAGE, MREMAP_MAYMOVE);
	ASSERT_NE(MAP_FAILED, moved);
	EXPECT_TRUE(is_stamped(moved, 8, 1));
}

TEST(a_guard_page_that_is_removed_reads_as_zeroes)
{
	char *memory = map_pages(3, ANONYMOUS);

	stamp(memory, 3, 1);
	if (madvise(memory + PAGE, PAGE, MADV_GUARD_INSTALL)) {
		EXPECT_TRUE(is_stamped(memory, 3, 1));
		SKIP(return, "this kernel has no guard pages in file mappings");
	}
	ASSERT_EQ(0, madvise(memory + PAGE, PAGE, MADV_GUARD_REMOVE));
	EXPECT_TRUE(is_stamped(memory, 1, 1));
	EXPECT_TRUE(is_zeroed(memory + PAGE, 1));
}

TEST(mremap_refuses_a_range_of_unlike_mappings)
{
	char *memory = map_in_pieces(8);

	mprotect(memory + PAGE, PAGE, PROT_READ);
	EXPECT_EQ(MAP_FAILED, mremap(memory, 8 * PAGE, 64 * PAGE, MREMAP_MAYMOVE));
	EXPECT_EQ(EFAULT, errno);
	mprotect(memory + PAGE, PAGE, READ_WRITE);
	madvise(memory + PAGE, PAGE, MADV_DONTFORK);
	EXPECT_EQ(EFAULT, error_of(mremap(memory, 8 * PAGE, 64 * PAGE, MREMAP_MAYMOVE)));
	EXPECT_TRUE(is_stamped(memory, 8, 1));
}

static bool runs_generated_code(void)
{
	char *code = map_pages(1, ANONYMOUS);

	write_return_42(code);
	return !mprotect(code, PAGE, PROT_READ | PROT_EXEC) && ((int (*)(void))code)() == 42 &&
	       mmap(NULL, PAGE, READ_WRITE | PROT_EXEC, ANONYMOUS, -1, 0) != MAP_FAILED;
}

TEST(generated_code_runs)
{
	EXPECT_TRUE(runs_generated_code());
}

static const char *program;

TEST(generated_code_runs_where_dev_is_noexec)
{
	pid_t child = fork();

	if (!child) {
		if (!unshare(CLONE_NEWNS) && !unsetenv("VMPOLICY_RUN") &&
		    !mount(NULL, "/dev", NULL, MS_REMOUNT | MS_BIND | MS_NOEXEC, NULL))
			execlp("vmpolicy", "vmpolicy", "run", "--quiet", program, "generate", NULL);
		_exit(EXIT_FAILURE);
	}
	EXPECT_EQ(0, end_of(child));
}

int main(int argc, char **argv)
{
	become_preloaded(argv);
	program = argv[0];
	if (argc > 1 && !strcmp(argv[1], "generate"))
		return !runs_generated_code();
	return test_harness_run(argc, argv);
}
