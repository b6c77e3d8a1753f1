// SPDX-License-Identifier: GPL-2.0
// selftest: smp each-kernel sanitizer
/* A private mapping learns of the program's calls from the kernel, and of no others. */
#include <liburing.h>
#include <sys/time.h>
#include <sys/uio.h>

#include "lib/harness.h"

#define COUNT		64
#define HALF		(COUNT / 2)
#define TABLE_PAGES	PAGE_WORDS

/* The middle half is stored. */
static struct page *map_half_stored(int fd)
{
	struct page *pages = map_filled(fd, COUNT, MAP_PRIVATE, MIXED(1));

	page_out(fd, pages + COUNT / 4, HALF);
	return pages;
}

static bool has_lost_its_first_half(int fd, struct page *pages)
{
	return stats_of(fd).touched == HALF && holds_for_good(fd, pages, HALF, ZEROES) &&
	       holds_for_good(fd, pages + HALF, HALF, MIXED(1) + HALF);
}

VM_FIXTURE(discard);

VM_TEST(discard, by_madvise_gives_zeroes)
{
	int fd = region_open();
	struct page *pages = map_half_stored(fd);

	ASSERT_EQ(0, madvise(pages, BYTES(HALF) - 1, MADV_DONTNEED));
	EXPECT_TRUE(has_lost_its_first_half(fd, pages));
}

VM_TEST(discard, by_process_madvise_gives_zeroes)
{
	int fd = region_open(), pidfd = must(syscall(SYS_pidfd_open, getpid(), 0));
	struct page *pages = map_half_stored(fd), *page = map(fd, 1, MAP_SHARED);
	struct iovec *range = (struct iovec *)page;

	/* Reading the argument then has to evict one of the pages that stay. */
	*range = (struct iovec){ pages, BYTES(HALF) };
	page_out(fd, page, 1);
	set_setting(fd, LIMIT, .limit = 16);
	touch(pages + HALF, HALF);
	if (error_of(syscall(SYS_process_madvise, pidfd, range, 1, MADV_DONTNEED, 0)) == EINVAL)
		SKIP(return, "this kernel's process_madvise() does not discard");
	advise(fd, page, 1, DISCARD);
	EXPECT_TRUE(has_lost_its_first_half(fd, pages));
}

static int madvise_by_io_uring(struct page *pages, size_t count, int advice)
{
	struct io_uring_cqe *completion;
	struct io_uring ring;
	int result;

	if (io_uring_queue_init(1, &ring, 0))
		die("there is no io_uring");
	io_uring_prep_madvise(io_uring_get_sqe(&ring), pages, BYTES(count), advice);
	if (io_uring_submit(&ring) != 1 || io_uring_wait_cqe(&ring, &completion))
		die("io_uring does not answer");
	result = completion->res;
	io_uring_queue_exit(&ring);
	return result;
}

VM_TEST(discard, by_io_uring_gives_zeroes)
{
	int fd = region_open();
	struct page *pages = map_half_stored(fd);

	ASSERT_EQ(0, madvise_by_io_uring(pages, HALF, MADV_DONTNEED));
	EXPECT_TRUE(has_lost_its_first_half(fd, pages));
}

VM_TEST(discard, covers_a_reservation_of_any_size)
{
	const size_t count = PAGES(32 * TIB);
	int fd = region_open();
	struct page *pages = map(fd, count, MAP_PRIVATE | MAP_NORESERVE);

	fill(pages + count - 1, 1, TEXT(1));
	EXPECT_EQ(0, madvise(pages, BYTES(count), MADV_DONTNEED));
	EXPECT_EQ(0, stats_of(fd).touched);
	fill(pages + count - 1, 1, TEXT(1));
	EXPECT_EQ(0, try_advice(fd, pages, count, DISCARD));
	EXPECT_EQ(0, stats_of(fd).touched);
}

VM_TEST(discard, is_refused_under_mlock)
{
	int fd = region_open();
	struct page *pages = map_half_stored(fd);

	must(mlock(pages, BYTES(COUNT)));
	EXPECT_EQ(EINVAL, error_of(madvise(pages, BYTES(COUNT), MADV_DONTNEED)));
	EXPECT_TRUE(holds(pages, COUNT, MIXED(1)));
	EXPECT_EQ(0, madvise(pages, BYTES(HALF), MADV_DONTNEED_LOCKED));
	must(munlock(pages, BYTES(COUNT)));
	EXPECT_TRUE(has_lost_its_first_half(fd, pages));
}

VM_TEST(discard, stops_at_read_only_pages_under_mseal)
{
	int fd = region_open();
	struct page *pages = map_half_stored(fd);

	must(mprotect(pages + HALF, BYTES(4), PROT_READ));
	if (error_of(syscall(SYS_mseal, pages, BYTES(COUNT), 0L)) == ENOSYS)
		SKIP(return, "this kernel has no mseal()");
	EXPECT_EQ(EPERM, try_advice(fd, pages + HALF, 1, DISCARD));
	EXPECT_EQ(EPERM, error_of(madvise(pages, BYTES(COUNT), MADV_DONTNEED)));
	EXPECT_TRUE(has_lost_its_first_half(fd, pages));
}

static void *read_for_ever(void *pages)
{
	for (;;)
		touch(pages, 4);
	return NULL;
}

/* A fault that has found the old frame must not map it after the call has returned. */
VM_TEST(discard, races_with_faults)
{
	int fd = region_open();
	struct page *pages = map(fd, 4, MAP_PRIVATE);

	thread_start(read_for_ever, pages);
	for (size_t round = 0; round < scaled(2000); round++) {
		for (size_t i = 0; i < 4; i++)
			*(volatile uint64_t *)pages[i].word = 1;
		advise(fd, pages, 4, PAGEOUT);
		must(madvise(pages, BYTES(4), MADV_DONTNEED));
		for (size_t i = 0; i < 4; i++)
			ASSERT_EQ(0, peek(pages + i));
	}
}

VM_FIXTURE(kept);

/* Splitting a mapping raises a discard's notification, for all of the page table there. */
VM_TEST(kept, through_a_split)
{
	struct page *room = map_anonymous(2 * TABLE_PAGES), *pages;
	int fd = region_open();

	room += TABLE_PAGES - PAGES((uintptr_t)room) % TABLE_PAGES;
	pages = map_at(room, fd, 0, TABLE_PAGES, MAP_PRIVATE | MAP_FIXED);
	fill(pages, COUNT, MIXED(1));
	for (int way = 0; way < 3; way++) {
		if (way == 0)
			must(mprotect(pages + 1, BYTES(1), PROT_READ));
		else if (way == 1)
			must(madvise(pages + 1, BYTES(1), MADV_RANDOM));
		else
			ASSERT_EQ(0, madvise_by_io_uring(pages + 1, 1, MADV_RANDOM));
		ASSERT_TRUE(holds_for_good(fd, pages, COUNT, MIXED(1)));
		must(mprotect(pages + 1, BYTES(1), READ_WRITE));
		must(madvise(pages + 1, BYTES(1), MADV_NORMAL));
		ASSERT_EQ(1, count_mappings(pages, BYTES(TABLE_PAGES)));
	}
}

VM_TEST(kept, through_evictions_within_madvise)
{
	int fd = region_open();
	struct page *pages = map_half_stored(fd);

	set_setting(fd, LIMIT, .limit = 16);
	must(madvise(pages, BYTES(COUNT), MADV_POPULATE_READ));
	ASSERT_EQ(0, madvise_by_io_uring(pages, COUNT, MADV_POPULATE_READ));
	EXPECT_TRUE(holds_for_good(fd, pages, COUNT, MIXED(1)));
}

VM_TEST(kept, when_a_relative_discards_evicts_and_ends)
{
	int fd = region_open();
	struct page *pages = map_half_stored(fd);
	pid_t child = child_fork();

	if (!child) {
		touch(pages, COUNT);
		page_out(fd, pages, HALF);
		must(madvise(pages, BYTES(HALF), MADV_DONTNEED));
		unmap(pages + HALF, HALF);
		_exit(!holds(pages, HALF, ZEROES));
	}
	touch(pages, COUNT);
	EXPECT_EQ(0, child_wait(child));
	EXPECT_TRUE(holds_for_good(fd, pages, COUNT, MIXED(1)));
}

static volatile sig_atomic_t alarms;

static void count_alarm(int number __attribute__((unused)))
{
	alarms++;
}

/* The kernel refuses a process's first notifier while a signal is pending. */
VM_TEST(kept, by_a_child_that_is_forked_amid_signals)
{
	struct sigaction action = { .sa_handler = count_alarm, .sa_flags = SA_RESTART };
	struct itimerval often = { { 0, 2000 }, { 0, 2000 } };
	int fd = region_open();
	struct page *pages = map_half_stored(fd);

	must(sigaction(SIGALRM, &action, NULL));
	must(setitimer(ITIMER_REAL, &often, NULL));
	for (size_t round = 0; round < scaled(80) || !alarms; round++) {
		pid_t child = must(fork());

		if (!child) {
			must(madvise(pages, BYTES(1), MADV_DONTNEED));
			_exit(peek(pages) || peek(pages + 1) != MIXED(1) + 1);
		}
		ASSERT_EQ(0, child_wait(child));
	}
	must(setitimer(ITIMER_REAL, &(struct itimerval){}, NULL));
}

VM_FIXTURE(soft_dirty);

VM_TEST(soft_dirty, bit_outlasts_eviction_and_fork)
{
	int fd = region_open();
	struct page *pages = map_half_stored(fd), *ordinary = map_anonymous(1);
	pid_t child;

	must(write_file("/proc/self/clear_refs", "4"));
	fill(ordinary, 1, MIXED(2));
	if (!is_soft_dirty(ordinary))
		SKIP(return, "this kernel has no soft-dirty bits");
	fill(pages, COUNT, MIXED(2));
	page_out(fd, pages, HALF);
	child = child_fork();
	for (size_t i = 0; i < COUNT; i++)
		ASSERT_TRUE(is_soft_dirty(pages + i));
	if (!child)
		_exit(0);
	EXPECT_EQ(0, child_wait(child));
}

VM_FIXTURE(mappings);

VM_TEST(mappings, merge_again_in_parent_and_child)
{
	int fd = region_open();
	struct page *pages = map_half_stored(fd);
	pid_t child = child_fork();

	for (size_t i = 0; i < COUNT; i++) {
		must(mprotect(pages + i, BYTES(1), PROT_NONE));
		must(mprotect(pages + i, BYTES(1), READ_WRITE));
	}
	ASSERT_EQ(1, count_mappings(pages, BYTES(COUNT)));
	ASSERT_TRUE(holds_for_good(fd, pages, COUNT, MIXED(1)));
	if (!child)
		_exit(0);
	EXPECT_EQ(0, child_wait(child));
}

VM_TEST(mappings, of_an_origin_go_through_any_descriptor)
{
	int fd = region_open(), other = region_open();
	off_t offset = VMPOLICY_OFFSET_OF_ORIGIN(stats_of(fd).origin);
	struct page *page;

	EXPECT_EQ(ESRCH, error_of(mmap(NULL, BYTES(1), READ_WRITE, MAP_PRIVATE, other, offset)));
	must(mmap(NULL, BYTES(1), READ_WRITE, MAP_PRIVATE, fd, offset));
	page = (void *)must(mmap(NULL, BYTES(1), READ_WRITE, MAP_PRIVATE, other, offset));
	fill(page, 1, TEXT(1));
	EXPECT_EQ(1, stats_of(fd).touched);
	EXPECT_EQ(0, stats_of(other).touched);
}

VM_TEST_MAIN
