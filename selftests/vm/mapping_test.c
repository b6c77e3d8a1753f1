// SPDX-License-Identifier: GPL-2.0
// selftest: smp each-kernel
/* mmap, munmap, mprotect and madvise, while eviction runs. */
#include "lib/harness.h"

#define COUNT	96
#define THIRD	(COUNT / 3)

VM_FIXTURE(mapping);
FOR_SHARED_AND_PRIVATE(mapping);

static struct page *map_under_eviction(int fd, int kind)
{
	start_eviction(fd);
	return map_filled(fd, COUNT, kind, MIXED(1));
}

VM_TEST(mapping, mprotect_splits_and_protects)
{
	int fd = region_open();
	struct page *pages = map_under_eviction(fd, variant->kind);

	must(mprotect(pages, BYTES(THIRD), PROT_NONE));
	must(mprotect(pages + THIRD, BYTES(THIRD), PROT_READ));
	page_out(fd, pages, COUNT);
	EXPECT_EQ(SIGSEGV, signal_on_read(pages));
	EXPECT_EQ(SIGSEGV, signal_on_write(pages + THIRD));
	EXPECT_TRUE(holds(pages + THIRD, 2 * THIRD, MIXED(1) + THIRD));
	EXPECT_EQ(SIGSEGV, signal_on_write(pages + 2 * THIRD - 1));

	must(mprotect(pages, BYTES(COUNT), READ_WRITE));
	EXPECT_TRUE(holds(pages, COUNT, MIXED(1)));
	fill(pages, COUNT, MIXED(2));
	page_out(fd, pages, COUNT);
	EXPECT_TRUE(holds(pages, COUNT, MIXED(2)));
}

VM_TEST(mapping, a_reservation_is_made_usable_in_pieces)
{
	int fd = region_open();
	struct page *pages = (void *)must(mmap(NULL, 1024 * MIB, PROT_NONE,
					       variant->kind | MAP_NORESERVE, fd, 0));

	start_eviction(fd);
	for (size_t i = 0; i < COUNT; i += 8) {
		must(mprotect(pages + i, BYTES(8), READ_WRITE));
		fill(pages + i, 8, MIXED(1) + i);
	}
	page_out(fd, pages, COUNT);
	EXPECT_TRUE(holds(pages, COUNT, MIXED(1)));
}

VM_TEST(mapping, partial_munmap_leaves_the_rest)
{
	int fd = region_open();
	struct page *pages = map_under_eviction(fd, variant->kind);

	unmap(pages, 1);
	unmap(pages + THIRD, THIRD);
	unmap(pages + COUNT - 1, 1);
	EXPECT_EQ(SIGSEGV, signal_on_read(pages + THIRD));
	page_out(fd, pages + 1, THIRD - 1);
	EXPECT_TRUE(holds(pages + 1, THIRD - 1, MIXED(1) + 1));
	EXPECT_TRUE(holds(pages + 2 * THIRD, THIRD - 1, MIXED(1) + 2 * THIRD));

	map_at(pages + THIRD, fd, THIRD, THIRD, variant->kind | MAP_FIXED_NOREPLACE);
	EXPECT_TRUE(holds(pages + THIRD, THIRD,
			  variant->kind == MAP_SHARED ? MIXED(1) + THIRD : ZEROES));
}

VM_TEST(mapping, map_fixed_replaces_part_of_a_mapping)
{
	int fd = region_open();
	struct page *pages = map_under_eviction(fd, variant->kind);

	map_at(pages + THIRD, fd, 0, THIRD, variant->kind | MAP_FIXED);
	EXPECT_TRUE(holds(pages + THIRD, THIRD, variant->kind == MAP_SHARED ? MIXED(1) : ZEROES));

	map_at(pages + THIRD, -1, 0, THIRD, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED);
	fill(pages + THIRD, THIRD, MIXED(2));
	page_out(fd, pages, THIRD);
	page_out(fd, pages + 2 * THIRD, THIRD);
	EXPECT_TRUE(holds(pages, THIRD, MIXED(1)));
	EXPECT_TRUE(holds(pages + THIRD, THIRD, MIXED(2)));
	EXPECT_TRUE(holds(pages + 2 * THIRD, THIRD, MIXED(1) + 2 * THIRD));
}

VM_TEST(mapping, map_fixed_replaces_a_whole_mapping)
{
	int fd = region_open();
	struct page *pages = map_under_eviction(fd, variant->kind);

	map_at(pages, fd, 0, COUNT, variant->kind | MAP_FIXED);
	EXPECT_TRUE(holds(pages, COUNT, variant->kind == MAP_SHARED ? MIXED(1) : ZEROES));
	fill(pages, COUNT, MIXED(2));
	page_out(fd, pages, COUNT);
	EXPECT_TRUE(holds(pages, COUNT, MIXED(2)));
}

VM_TEST(mapping, map_populate_passes_the_pool)
{
	const size_t count = 2 * TIGHT_POOL_FRAMES;
	int fd = region_open();
	struct page *pages;

	start_eviction(fd);
	pages = map(fd, count, variant->kind | MAP_POPULATE);
	EXPECT_GE(events("faults_zero"), count);
	EXPECT_LE(counter("resident_pages"), TIGHT_POOL_FRAMES);
	EXPECT_TRUE(holds(pages, count, ZEROES));
}

VM_TEST(mapping, raw_madvise_does_what_the_manual_says)
{
	int fd = region_open();
	struct page *pages = map_under_eviction(fd, variant->kind);

	EXPECT_EQ(EINVAL, error_of(madvise(pages, BYTES(COUNT), MADV_FREE)));
	EXPECT_EQ(EINVAL, error_of(madvise(pages, BYTES(COUNT), MADV_WIPEONFORK)));
	EXPECT_NE(0, madvise(pages, BYTES(COUNT), MADV_REMOVE));
	EXPECT_EQ(0, madvise(pages, BYTES(COUNT), MADV_WILLNEED));
	EXPECT_TRUE(holds(pages, COUNT, MIXED(1)));
	/* The kernel's own reclaim must leave frames alone. */
	madvise(pages, BYTES(COUNT), MADV_COLD);
	madvise(pages, BYTES(COUNT), MADV_PAGEOUT);
	EXPECT_EQ(0, madvise(pages, BYTES(COUNT), MADV_POPULATE_WRITE));
	EXPECT_TRUE(holds(pages, COUNT, MIXED(1)));
	EXPECT_EQ(0, madvise(pages, BYTES(COUNT), MADV_DONTNEED));
	EXPECT_TRUE(holds(pages, COUNT, variant->kind == MAP_SHARED ? MIXED(1) : ZEROES));
}

VM_TEST(mapping, mincore_follows_eviction)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, 2, variant->kind, TEXT(1));
	unsigned char present[2];

	page_out(fd, pages, 1);
	must(mincore(pages, BYTES(2), present));
	EXPECT_EQ(0, present[0] & 1);
	EXPECT_EQ(1, present[1] & 1);
}

VM_TEST(mapping, code_runs_from_a_restored_page)
{
	int fd = region_open();
	struct page *page = map(fd, 1, variant->kind);

	write_return_42(page);
	must(mprotect(page, BYTES(1), PROT_READ | PROT_EXEC));
	page_out(fd, page, 1);
	EXPECT_EQ(42, ((int (*)(void))page)());
}

static void *recurse(void *depth)
{
	struct page frame;
	size_t level = (size_t)depth;

	fill(&frame, 1, MIXED(1) + level);
	if (level && !recurse((void *)(level - 1)))
		return NULL;
	return holds(&frame, 1, MIXED(1) + level) ? recurse : NULL;
}

VM_TEST(mapping, a_thread_has_its_stack_in_the_pool)
{
	const size_t depth = 2 * TIGHT_POOL_FRAMES, count = 2 * depth;
	int fd = region_open();
	pthread_attr_t attributes;
	pthread_t thread;

	start_eviction(fd);
	pthread_attr_init(&attributes);
	pthread_attr_setstack(&attributes, map(fd, count, variant->kind | MAP_STACK), BYTES(count));
	ASSERT_EQ(0, pthread_create(&thread, &attributes, recurse, (void *)depth));
	EXPECT_NE(NULL, thread_join(thread));
}

/* Leaves the first third read-only, unmaps the second, and returns where the last has gone. */
static struct page *split_and_move(struct page *pages)
{
	struct page *target = map_anonymous(THIRD);

	must(mprotect(pages, BYTES(THIRD), PROT_READ));
	unmap(pages + THIRD, THIRD);
	return (void *)must(mremap(pages + 2 * THIRD, BYTES(THIRD), BYTES(THIRD),
				   MREMAP_MAYMOVE | MREMAP_FIXED, target));
}

VM_TEST(mapping, eviction_follows_fork_splits_and_moves)
{
	int fd = region_open();
	struct page *pages = map_under_eviction(fd, variant->kind), *moved;
	pid_t child;

	set_parameters("tick_ms=1");
	child = child_fork();
	touch(pages, COUNT);
	moved = split_and_move(pages);
	if (child)
		EXPECT_EQ(0, child_wait(child));
	advise(fd, pages, THIRD, PAGEOUT);
	advise(fd, moved, THIRD, PAGEOUT);
	EXPECT_TRUE(holds(pages, THIRD, MIXED(1)));
	EXPECT_TRUE(holds(moved, THIRD, MIXED(1) + 2 * THIRD));
	if (!child)
		_exit(0);
}

VM_FIXTURE(offset);

VM_TEST(offset, of_a_shared_mapping_ends_at_16_tib)
{
	const size_t last = PAGES(VMPOLICY_MAX_BYTES) - 1;
	int fd = region_open();
	struct page *page = map_at(NULL, fd, last, 1, MAP_SHARED);

	fill(page, 1, TEXT(1));
	page_out(fd, page, 1);
	EXPECT_NE(0, error_of(mmap(NULL, BYTES(2), READ_WRITE, MAP_SHARED, fd, BYTES(last))));

	page = (void *)must(mremap(page, BYTES(1), BYTES(2), MREMAP_MAYMOVE));
	EXPECT_EQ(SIGBUS, signal_on_read(page + 1));
	EXPECT_EQ(1, events("refused_range"));
	EXPECT_TRUE(holds(page, 1, TEXT(1)));
}

VM_TEST(offset, of_a_private_mapping_is_ignored)
{
	int fd = region_open();
	struct page *shared = map_at(NULL, fd, 100, 4, MAP_SHARED);

	fill(shared, 4, TEXT(1));
	EXPECT_TRUE(holds(map_at(NULL, fd, 100, 4, MAP_PRIVATE), 4, ZEROES));
}

VM_TEST_MAIN
