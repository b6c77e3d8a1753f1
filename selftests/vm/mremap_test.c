// SPDX-License-Identifier: GPL-2.0
// selftest: smp each-kernel
/*
 * mremap, while eviction runs. Where a mapping grows, a shared one shows the
 * pages at those offsets and a private one shows zeroes.
 */
#include "lib/harness.h"

#define COUNT	64
#define HALF	(COUNT / 2)

/* Half stored and half dirty, with free addresses after it to grow into. */
static struct page *map_with_room(int fd, int kind)
{
	struct page *pages;

	start_eviction(fd);
	pages = map_at(map_anonymous(4 * COUNT), fd, 0, COUNT, kind | MAP_FIXED);
	fill(pages, COUNT, MIXED(1));
	page_out(fd, pages + COUNT / 4, HALF);
	unmap(pages + COUNT, 3 * COUNT);
	return pages;
}

static void resize(struct page *pages, size_t from, size_t to)
{
	must(mremap(pages, BYTES(from), BYTES(to), 0));
}

static struct page *move_to(struct page *target, struct page *pages, size_t from, size_t to,
			    int flags)
{
	return (void *)must(mremap(pages, BYTES(from), BYTES(to),
				   MREMAP_MAYMOVE | MREMAP_FIXED | flags, target));
}

/* Too large for the room that map_with_room() leaves, so it lies elsewhere. */
static struct page *elsewhere(void)
{
	return map_anonymous(8 * COUNT);
}

VM_FIXTURE(remap);
FOR_SHARED_AND_PRIVATE(remap);

VM_TEST(remap, move)
{
	int fd = region_open();
	struct page *pages = map_with_room(fd, variant->kind);
	struct page *moved = move_to(elsewhere(), pages, COUNT, COUNT, 0);

	EXPECT_EQ(SIGSEGV, signal_on_read(pages));
	EXPECT_TRUE(holds_for_good(fd, moved, COUNT, MIXED(1)));

	/* A new mapping at the old address has nothing to do with it. */
	map_at(pages, fd, COUNT, COUNT, variant->kind | MAP_FIXED);
	EXPECT_TRUE(holds(pages, COUNT, ZEROES));
	fill(pages, COUNT, MIXED(2));
	unmap(pages, COUNT);
	EXPECT_TRUE(holds(moved, COUNT, MIXED(1)));
}

VM_TEST(remap, grow_in_place)
{
	int fd = region_open();
	struct page *pages = map_with_room(fd, variant->kind);

	resize(pages, COUNT, 3 * COUNT);
	EXPECT_TRUE(holds(pages + COUNT, 2 * COUNT, ZEROES));
	fill(pages + COUNT, 2 * COUNT, MIXED(1) + COUNT);
	EXPECT_TRUE(holds_for_good(fd, pages, 3 * COUNT, MIXED(1)));
}

VM_TEST(remap, grow_by_moving_as_realloc_does)
{
	int fd = region_open();
	struct page *pages;

	start_eviction(fd);
	pages = map_filled(fd, 1, variant->kind, MIXED(1));
	for (size_t count = 1; count < 2 * COUNT; count *= 2) {
		pages = (void *)must(mremap(pages, BYTES(count), BYTES(2 * count), MREMAP_MAYMOVE));
		ASSERT_TRUE(holds(pages + count, count, ZEROES));
		fill(pages + count, count, MIXED(1) + count);
	}
	EXPECT_TRUE(holds_for_good(fd, pages, 2 * COUNT, MIXED(1)));
}

VM_TEST(remap, shrink_then_grow)
{
	int fd = region_open();
	struct page *pages = map_with_room(fd, variant->kind);

	resize(pages, COUNT, HALF);
	EXPECT_EQ(SIGSEGV, signal_on_read(pages + HALF));
	resize(pages, HALF, COUNT);
	EXPECT_TRUE(holds_for_good(fd, pages, HALF, MIXED(1)));
	EXPECT_TRUE(holds(pages + HALF, HALF,
			  variant->kind == MAP_SHARED ? MIXED(1) + HALF : ZEROES));
}

VM_TEST(remap, move_the_tail_then_grow_the_head)
{
	int fd = region_open();
	struct page *head = map_with_room(fd, variant->kind);
	struct page *tail = move_to(elsewhere(), head + HALF, HALF, HALF, 0);
	bool shared = variant->kind == MAP_SHARED;

	resize(head, HALF, COUNT);
	EXPECT_TRUE(holds(head + HALF, HALF, shared ? MIXED(1) + HALF : ZEROES));
	fill(head + HALF, HALF, MIXED(2));
	EXPECT_TRUE(holds_for_good(fd, tail, HALF, shared ? MIXED(2) : MIXED(1) + HALF));
	unmap(tail, HALF);
	EXPECT_TRUE(holds_for_good(fd, head, HALF, MIXED(1)));
	EXPECT_TRUE(holds_for_good(fd, head + HALF, HALF, MIXED(2)));
}

VM_TEST(remap, move_and_grow_the_head_while_the_tail_stays)
{
	int fd = region_open();
	struct page *pages = map_with_room(fd, variant->kind);
	struct page *head = move_to(elsewhere(), pages, HALF, COUNT, 0);
	bool shared = variant->kind == MAP_SHARED;

	EXPECT_TRUE(holds(head, HALF, MIXED(1)));
	EXPECT_TRUE(holds(head + HALF, HALF, shared ? MIXED(1) + HALF : ZEROES));
	fill(head + HALF, HALF, MIXED(2));
	unmap(head, COUNT);
	EXPECT_TRUE(holds_for_good(fd, pages + HALF, HALF, shared ? MIXED(2) : MIXED(1) + HALF));
}

VM_TEST(remap, swap_two_halves)
{
	int fd = region_open();
	struct page *pages = map_with_room(fd, variant->kind);
	struct page *aside = move_to(elsewhere(), pages, HALF, HALF, 0);

	move_to(pages, pages + HALF, HALF, HALF, 0);
	move_to(pages + HALF, aside, HALF, HALF, 0);
	EXPECT_TRUE(holds_for_good(fd, pages, HALF, MIXED(1) + HALF));
	EXPECT_TRUE(holds_for_good(fd, pages + HALF, HALF, MIXED(1)));
}

VM_TEST(remap, move_onto_pages_in_use)
{
	int fd = region_open();
	struct page *pages = map_with_room(fd, variant->kind);

	move_to(pages + 8, pages + COUNT - 8, 8, 16, 0);
	EXPECT_TRUE(holds_for_good(fd, pages, 8, MIXED(1)));
	EXPECT_TRUE(holds_for_good(fd, pages + 8, 8, MIXED(1) + COUNT - 8));
	EXPECT_TRUE(holds_for_good(fd, pages + 16, 8, ZEROES));
	EXPECT_TRUE(holds_for_good(fd, pages + 24, COUNT - 32, MIXED(1) + 24));
}

VM_TEST(remap, dontunmap)
{
	int fd = region_open();
	struct page *pages = map_with_room(fd, variant->kind);
	struct page *moved = move_to(elsewhere(), pages, COUNT, COUNT, MREMAP_DONTUNMAP);
	bool shared = variant->kind == MAP_SHARED;

	EXPECT_TRUE(holds(moved, COUNT, MIXED(1)));
	EXPECT_TRUE(holds(pages, COUNT, shared ? MIXED(1) : ZEROES));
	fill(pages, COUNT, MIXED(2));
	page_out(fd, pages, COUNT);
	unmap(pages, COUNT);
	EXPECT_TRUE(holds_for_good(fd, moved, COUNT, shared ? MIXED(2) : MIXED(1)));
}

VM_TEST(remap, dontunmap_of_a_part)
{
	int fd = region_open();
	struct page *pages = map_with_room(fd, variant->kind);
	struct page *moved = move_to(elsewhere(), pages + 8, HALF, HALF, MREMAP_DONTUNMAP);

	EXPECT_TRUE(holds_for_good(fd, moved, HALF, MIXED(1) + 8));
	EXPECT_TRUE(holds(pages, 8, MIXED(1)));
	EXPECT_TRUE(holds(pages + 8, HALF, variant->kind == MAP_SHARED ? MIXED(1) + 8 : ZEROES));
	EXPECT_TRUE(holds(pages + 8 + HALF, HALF - 8, MIXED(1) + 8 + HALF));
}

VM_TEST(remap, pins_and_locks_move_along)
{
	int fd = region_open();
	struct page *pages = map_with_room(fd, variant->kind), *target = elsewhere();

	advise(fd, pages, 4, PIN);
	must(mlock(pages + 4, BYTES(4)));
	move_to(target, pages, 4, 4, 0);
	move_to(target + 4, pages + 4, 4, 4, 0);
	advise(fd, target, 8, PAGEOUT);
	EXPECT_EQ(8, count_in_state(fd, target, 8, VMPOLICY_PAGE_RESIDENT));
	EXPECT_TRUE(holds(target, 8, MIXED(1)));

	advise(fd, target, 4, UNPIN);
	must(munlock(target + 4, BYTES(4)));
	EXPECT_TRUE(holds_for_good(fd, target, 8, MIXED(1)));
}

VM_TEST(remap, from_a_tagged_address)
{
	int fd = region_open();
	struct page *pages, *moved;

	if (!HAS_TAGGED_ADDRESSES)
		SKIP(return, "only arm64 has tagged addresses");
	pages = map_with_room(fd, variant->kind);
	resize(tagged(pages), COUNT, 2 * COUNT);
	moved = move_to(elsewhere(), tagged(pages + HALF), COUNT, COUNT, 0);
	EXPECT_TRUE(holds_for_good(fd, pages, HALF, MIXED(1)));
	EXPECT_TRUE(holds_for_good(fd, moved, HALF, MIXED(1) + HALF));
	EXPECT_TRUE(holds_for_good(fd, moved + HALF, HALF, ZEROES));
}

VM_TEST(remap, a_whole_page_table_moves)
{
	/* A page table is a page of one-word entries. */
	const size_t table = PAGE_WORDS;
	struct page *room = map_anonymous(4 * table), *pages, *moved;
	int fd = region_open();

	start_eviction(fd);
	room += table - PAGES((uintptr_t)room) % table;
	pages = map_at(room, fd, 0, table, variant->kind | MAP_FIXED);
	fill(pages + table - HALF, HALF, MIXED(1));
	moved = move_to(room + 2 * table, pages, table, table, 0);
	fill(moved + table - HALF, HALF / 2, MIXED(2));
	EXPECT_TRUE(holds_for_good(fd, moved + table - HALF, HALF / 2, MIXED(2)));
	EXPECT_TRUE(holds_for_good(fd, moved + table - HALF / 2, HALF / 2, MIXED(1) + HALF / 2));
}

VM_TEST_MAIN
