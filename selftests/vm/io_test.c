// SPDX-License-Identifier: GPL-2.0
// selftest: smp each-kernel
/* The kernel reads and writes a mapping on a program's behalf, while eviction runs. */
#include <liburing.h>
#include <sys/ptrace.h>
#include <sys/uio.h>
#include <sys/utsname.h>

#include "lib/harness.h"

#define COUNT	48
#define SIZE	((ssize_t)BYTES(COUNT))

/* Clean, stored and dirty pages, a third of each. */
static struct page *map_under_eviction(int fd, int kind)
{
	struct page *pages;

	start_eviction(fd);
	pages = map_filled(fd, COUNT, kind, MIXED(1));
	page_out(fd, pages, COUNT * 2 / 3);
	touch(pages, COUNT / 3);
	return pages;
}

VM_FIXTURE(io);
FOR_SHARED_AND_PRIVATE(io);

VM_TEST(io, read_and_write)
{
	int fd = region_open(), file = must(memfd_create("file", 0));
	struct page *pages = map_under_eviction(fd, variant->kind);
	struct page *holes = map_at(NULL, fd, COUNT, COUNT, variant->kind);

	ASSERT_EQ(SIZE, write(file, pages, SIZE));
	fill(pages, COUNT, MIXED(2));
	page_out(fd, pages, COUNT);
	touch(pages, COUNT / 2);
	ASSERT_EQ(SIZE, pread(file, pages, SIZE, 0));
	ASSERT_EQ(SIZE, pread(file, holes, SIZE, 0));
	page_out(fd, pages, COUNT);
	EXPECT_TRUE(holds(pages, COUNT, MIXED(1)));
	EXPECT_TRUE(holds(holes, COUNT, MIXED(1)));
}

struct pager {
	int fd;
	struct page *pages;
};

static void *page_out_for_ever(void *argument)
{
	const struct pager *pager = argument;

	for (;;)
		advise(pager->fd, pager->pages, COUNT, PAGEOUT);
	return NULL;
}

VM_TEST(io, direct_to_and_from_pages_that_are_being_evicted)
{
	int fd = region_open(), disk = open_direct_disk(SIZE);
	struct page *pages = map_under_eviction(fd, variant->kind), *plain = map_anonymous(COUNT);
	static struct pager pager;

	pager = (struct pager){ fd, pages };
	thread_start(page_out_for_ever, &pager);
	for (size_t round = 0; round < scaled(8) + 1; round++) {
		fill(pages, COUNT, MIXED(2 * round));
		ASSERT_EQ(SIZE, pwrite(disk, pages, SIZE, 0));
		ASSERT_EQ(SIZE, pread(disk, plain, SIZE, 0));
		ASSERT_TRUE(holds(plain, COUNT, MIXED(2 * round)));

		fill(plain, COUNT, MIXED(2 * round + 1));
		ASSERT_EQ(SIZE, pwrite(disk, plain, SIZE, 0));
		ASSERT_EQ(SIZE, pread(disk, pages, SIZE, 0));
		page_out(fd, pages, COUNT);
		ASSERT_TRUE(holds(pages, COUNT, MIXED(2 * round + 1)));
	}
}

VM_TEST(io, vmsplice_in_both_directions)
{
	int fd = region_open(), ends[2];
	struct page *pages = map_under_eviction(fd, variant->kind);
	struct page *copy = map_at(NULL, fd, COUNT, COUNT, variant->kind);

	must(pipe(ends));
	for (size_t i = 0; i < COUNT; i += 8) {
		struct iovec from = { pages + i, BYTES(8) }, to = { copy + i, BYTES(8) };

		ASSERT_EQ(from.iov_len, (size_t)vmsplice(ends[1], &from, 1, 0));
		advise(fd, pages, COUNT, PAGEOUT);
		ASSERT_EQ(to.iov_len, (size_t)vmsplice(ends[0], &to, 1, 0));
	}
	EXPECT_TRUE(holds(copy, COUNT, MIXED(1)));
}

static int read_fixed(struct io_uring *ring, int file, struct page *pages, size_t count)
{
	struct io_uring_cqe *completion;
	int result;

	io_uring_prep_read_fixed(io_uring_get_sqe(ring), file, pages, BYTES(count), 0, 0);
	if (io_uring_submit(ring) != 1 || io_uring_wait_cqe(ring, &completion))
		die("io_uring does not answer");
	result = completion->res;
	io_uring_cqe_seen(ring, completion);
	return result;
}

static bool refuses_file_backed_buffers(void)
{
	struct utsname system;

	must(uname(&system));
	return strverscmp(system.release, "6.5") < 0;
}

VM_TEST(io, io_uring_registered_buffers)
{
	const size_t count = 16;
	int fd = region_open(), file = must(memfd_create("file", 0)), error;
	struct page *pages = map_under_eviction(fd, variant->kind), *plain = map_anonymous(count);
	struct io_uring ring;

	ASSERT_EQ(0, io_uring_queue_init(4, &ring, 0));
	error = -io_uring_register_buffers(&ring, &(struct iovec){ pages, BYTES(count) }, 1);
	if (error == EOPNOTSUPP && refuses_file_backed_buffers())
		SKIP(return, "before Linux 6.5 io_uring registers no mapping of a device");
	ASSERT_EQ(0, error);

	/* The ring writes to its frames without a page table, so no dirty bit tells of it. */
	for (uint32_t version = 2; version <= 3; version++) {
		advise(fd, pages, count, PAGEOUT);
		EXPECT_EQ(0, count_in_state(fd, pages, count, VMPOLICY_PAGE_STORED));
		fill(plain, count, MIXED(version));
		must(pwrite(file, plain, BYTES(count), 0));
		ASSERT_EQ((int)BYTES(count), read_fixed(&ring, file, pages, count));
		EXPECT_TRUE(holds(pages, count, MIXED(version)));
	}

	/* fork copies the pages, and must not take them for clean from then on. */
	pid_t child = child_fork();

	if (!child)
		_exit(!holds(pages, count, MIXED(3)));
	EXPECT_EQ(0, child_wait(child));
	fill(plain, count, MIXED(4));
	must(pwrite(file, plain, BYTES(count), 0));
	ASSERT_EQ((int)BYTES(count), read_fixed(&ring, file, pages, count));
	ASSERT_EQ(0, io_uring_unregister_buffers(&ring));
	page_out(fd, pages, count);
	EXPECT_TRUE(holds(pages, count, MIXED(4)));
}

/* A process with pages of its own, at the returned address. It checks them for MIXED(2). */
static struct page *start_target(int kind, struct steps *steps, pid_t *target)
{
	struct page **address = shared_memory(sizeof(*address));

	*target = child_fork();
	if (!*target) {
		int fd = region_open();

		*address = map_under_eviction(fd, kind);
		step_announce(steps, 1);
		step_await(steps, 2);
		page_out(fd, *address, COUNT);
		_exit(!holds(*address, COUNT, MIXED(2)));
	}
	step_await(steps, 1);
	return *address;
}

VM_TEST(io, process_vm_readv_and_writev)
{
	struct steps *steps = steps_new();
	pid_t target;
	struct iovec remote = { start_target(variant->kind, steps, &target), SIZE };
	struct iovec local = { map_anonymous(COUNT), SIZE };

	ASSERT_EQ(SIZE, process_vm_readv(target, &local, 1, &remote, 1, 0));
	EXPECT_TRUE(holds(local.iov_base, COUNT, MIXED(1)));
	fill(local.iov_base, COUNT, MIXED(2));
	ASSERT_EQ(SIZE, process_vm_writev(target, &local, 1, &remote, 1, 0));
	step_announce(steps, 2);
	EXPECT_EQ(0, child_wait(target));
}

VM_TEST(io, proc_pid_mem_and_ptrace)
{
	struct steps *steps = steps_new();
	pid_t target;
	struct page *remote = start_target(variant->kind, steps, &target);
	struct page *local = map_anonymous(COUNT);
	char path[32];
	int memory;

	snprintf(path, sizeof(path), "/proc/%d/mem", target);
	memory = must(open(path, O_RDWR));
	ASSERT_EQ(SIZE, pread(memory, local, SIZE, (off_t)remote));
	EXPECT_TRUE(holds(local, COUNT, MIXED(1)));
	fill(local, COUNT, MIXED(2));
	for (size_t i = 0; i < COUNT; i++)
		local[i].word[0] = i;
	ASSERT_EQ(SIZE, pwrite(memory, local, SIZE, (off_t)remote));

	must(ptrace(PTRACE_ATTACH, target, NULL, NULL));
	must(waitpid(target, NULL, 0));
	for (long i = 0; i < COUNT; i++) {
		EXPECT_EQ(i, ptrace(PTRACE_PEEKDATA, target, remote + i, NULL));
		must(ptrace(PTRACE_POKEDATA, target, remote + i, MIXED(2) + i));
	}
	must(ptrace(PTRACE_DETACH, target, NULL, NULL));
	step_announce(steps, 2);
	EXPECT_EQ(0, child_wait(target));
}

VM_TEST_MAIN
