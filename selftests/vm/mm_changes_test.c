// SPDX-License-Identifier: GPL-2.0
// selftest: smp each-kernel
/*
 * What newer kernels do differently, without a change to any interface that the
 * module is compiled against. A test skips on a kernel that does not do it.
 */
#include <sched.h>

#include "lib/harness.h"

#define COUNT		64
#define FEW		8
#define TABLES		1024
#define ROUNDS		16
/* One page table maps this many pages. */
#define TABLE_PAGES	(BYTES(1) / sizeof(uint64_t))

static struct page *move_whole(struct page *pages, size_t count)
{
	return mremap(pages, BYTES(count), BYTES(count), MREMAP_MAYMOVE | MREMAP_FIXED,
		      map_anonymous(count));
}

static bool kernel_moves_several_mappings(void)
{
	struct page *pages = map_anonymous(2);

	must(mprotect(pages, BYTES(1), PROT_READ));
	return move_whole(pages, 2) != MAP_FAILED;
}

VM_FIXTURE(kernel);

VM_TEST(kernel, moves_several_mappings_in_one_mremap)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, COUNT, MAP_PRIVATE, MIXED(1)), *moved;

	if (!kernel_moves_several_mappings())
		SKIP(return, "this kernel moves one mapping at a time");
	page_out(fd, pages + 12, 32);
	must(mprotect(pages + 16, BYTES(8), PROT_READ));
	unmap(pages + 32, 8);

	/* The range begins and ends inside a mapping, and has a gap. */
	moved = move_whole(pages + 4, COUNT - 8);
	ASSERT_NE(MAP_FAILED, moved);
	page_out(fd, moved, 28);
	page_out(fd, moved + 36, 20);
	EXPECT_TRUE(holds(pages, 4, MIXED(1)));
	EXPECT_TRUE(holds(moved, 28, MIXED(1) + 4));
	EXPECT_TRUE(holds(moved + 36, 20, MIXED(1) + 40));
	EXPECT_TRUE(holds(pages + COUNT - 4, 4, MIXED(1) + COUNT - 4));
	EXPECT_EQ(COUNT - 8, stats_of(fd).touched);
}

/* A guard page makes fork() copy all the PTEs of its mapping. */
VM_TEST(kernel, copies_no_pte_to_a_child_without_a_snapshot)
{
	struct page *pages = map(region_open(), COUNT + 1, MAP_PRIVATE);
	pid_t child;

	if (madvise(pages + COUNT, BYTES(1), MADV_GUARD_INSTALL))
		SKIP(return, "this kernel has no guard pages in file mappings");
	fill(pages, COUNT, TEXT(1));
	set_parameters("max_regions=1");
	child = child_fork();
	if (!child)
		_exit(fill_until_sigbus(pages, COUNT, TEXT(2)) > 0);
	EXPECT_EQ(0, child_wait(child));
	EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
}

VM_TEST(kernel, keeps_guard_pages_through_fork_and_eviction)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, COUNT, MAP_PRIVATE, TEXT(1));
	pid_t child;

	if (madvise(pages + FEW, BYTES(1), MADV_GUARD_INSTALL))
		SKIP(return, "this kernel has no guard pages in file mappings");
	child = child_fork();
	if (!child) {
		fill(pages, FEW, TEXT(2));
		_exit(signal_on_read(pages + FEW));
	}
	EXPECT_EQ(SIGSEGV, child_wait(child));
	page_out(fd, pages, COUNT);
	EXPECT_EQ(SIGSEGV, signal_on_read(pages + FEW));
	EXPECT_TRUE(holds(pages, FEW, TEXT(1)));
}

static bool pages_out_whole(int fd, struct page *pages, size_t count)
{
	advise(fd, pages, count, PAGEOUT);
	return count_in_state(fd, pages, count, VMPOLICY_PAGE_STORED) == count;
}

/* So few pages do not fill the per-CPU batch in which munmap() leaves them. */
VM_TEST(kernel, lets_go_of_mlocked_pages_after_munmap)
{
	int fd = region_open();
	struct page *pages = map(fd, FEW, MAP_SHARED);

	for (int cpu = 0; cpu < 2; cpu++) {
		struct page *locked = map_filled(fd, FEW, MAP_SHARED, TEXT(cpu));

		run_on_cpu(cpu);
		must(mlock(locked, BYTES(FEW)));
		unmap(locked, FEW);
		run_on_cpu(0);
		EXPECT_TRUE(cpu ? eventually(pages_out_whole(fd, pages, FEW)) :
				  pages_out_whole(fd, pages, FEW));
		EXPECT_TRUE(holds(pages, FEW, TEXT(cpu)));
	}
}

static void make_page_tables(struct page *pages)
{
	for (size_t table = 0; table < TABLES; table++)
		peek(pages + table * TABLE_PAGES);
}

static bool frees_page_tables(struct page *pages)
{
	uint64_t before;

	make_page_tables(pages);
	before = number_in_file("/proc/self/status", "VmPTE:");
	must(madvise(pages, BYTES(TABLES * TABLE_PAGES), MADV_DONTNEED));
	return number_in_file("/proc/self/status", "VmPTE:") < before;
}

/* Asking for a shared page's state makes the module walk the page tables of all its users. */
static void walk_for_ever(int fd, struct page *pages)
{
	for (size_t table = 0; ; table++)
		state_of(fd, pages + table % TABLES * TABLE_PAGES);
}

/*
 * The walker shares this CPU, and is preempted wherever it is when this process
 * wakes. The page tables are then freed, and their pages reused for frames, before
 * it goes on. The times only make that likely; the frames are intact at any speed.
 */
VM_TEST(kernel, frees_page_tables_under_a_walk)
{
	int fd = region_open();
	struct page *sparse = map(fd, TABLES * TABLE_PAGES, MAP_SHARED);
	struct page *frames = map(fd, 2 * TABLES, MAP_PRIVATE);
	pid_t walker;

	set_parameters("allocation=none");
	run_on_cpu(0);
	walker = child_fork();
	if (!walker)
		walk_for_ever(fd, sparse);
	if (!frees_page_tables(sparse)) {
		child_dies_when_killed(walker);
		SKIP(return, "this kernel's MADV_DONTNEED frees no page tables");
	}

	must(sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ .sched_priority = 1 }));
	for (size_t round = 0; round < scaled(ROUNDS); round++) {
		double resume;

		make_page_tables(sparse);
		usleep(40000);
		must(madvise(sparse, BYTES(TABLES * TABLE_PAGES), MADV_DONTNEED));
		for (resume = wall_seconds() + 0.06; wall_seconds() < resume;)
			continue;
		fill(frames, 2 * TABLES, NOISE(round));
		usleep(20000);
		ASSERT_TRUE(holds(frames, 2 * TABLES, NOISE(round)));
		advise(fd, frames, 2 * TABLES, DISCARD);
	}
	EXPECT_TRUE(child_dies_when_killed(walker));
}

VM_TEST_MAIN
