// SPDX-License-Identifier: GPL-2.0
/* Advice on ranges, and the ioctls that report on pages. */
#include "lib/harness.h"

#define COUNT	64
#define HALF	(COUNT / 2)

STEPPED_FIXTURE(advice);
FOR_SHARED_AND_PRIVATE(advice);

VM_TEST(advice, page_out_evicts_just_the_range)
{
	int fd = region_open();
	struct page *pages = map(fd, COUNT, variant->kind);

	fill(pages, HALF, MIXED(1));
	advise(fd, pages + 8, COUNT - 8, PAGEOUT);
	EXPECT_EQ(8, count_in_state(fd, pages, 8, VMPOLICY_PAGE_RESIDENT));
	EXPECT_EQ(HALF - 8, count_in_state(fd, pages, COUNT, VMPOLICY_PAGE_STORED));
	EXPECT_EQ(HALF, count_in_state(fd, pages, COUNT, VMPOLICY_PAGE_HOLE));
	EXPECT_EQ(8, stats_of(fd).resident);
	EXPECT_TRUE(holds(pages, HALF, MIXED(1)));
}

VM_TEST(advice, will_need_saves_the_major_faults)
{
	int fd = region_open();
	struct page *pages = map(fd, COUNT, variant->kind);

	set_parameters("prefetch=0 allocation=none");
	fill(pages, HALF, MIXED(1));
	page_out(fd, pages, HALF);
	advise(fd, pages, COUNT, WILLNEED);
	EXPECT_EQ(HALF, stats_of(fd).pages_restored);
	EXPECT_EQ(HALF, stats_of(fd).touched);
	EXPECT_TRUE(holds(pages, HALF, MIXED(1)));
	EXPECT_EQ(0, stats_of(fd).faults_major);
}

VM_TEST(advice, will_need_keeps_to_the_limit)
{
	int fd = region_open();
	struct page *pages;

	set_setting(fd, LIMIT, .limit = HALF);
	pages = map_filled(fd, 2 * COUNT, variant->kind, MIXED(1));
	page_out(fd, pages, 2 * COUNT);
	advise(fd, pages, 2 * COUNT, WILLNEED);
	EXPECT_GT(stats_of(fd).resident, 0);
	EXPECT_LE(stats_of(fd).peak_resident, HALF);
	EXPECT_TRUE(holds(pages, 2 * COUNT, MIXED(1)));
}

VM_TEST(advice, discard_forgets_pages_in_any_state)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, COUNT, variant->kind, MIXED(1));

	page_out(fd, pages, HALF);
	touch(pages, 8);
	advise(fd, pages + 16, 4, WILLNEED);
	advise(fd, pages + 1, COUNT - 2, DISCARD);
	EXPECT_EQ(2, stats_of(fd).touched);
	EXPECT_EQ(COUNT - 2, count_in_state(fd, pages, COUNT, VMPOLICY_PAGE_HOLE));
	EXPECT_TRUE(holds(pages, 1, MIXED(1)));
	EXPECT_TRUE(holds(pages + 1, COUNT - 2, ZEROES));
	EXPECT_TRUE(holds(pages + COUNT - 1, 1, MIXED(1) + COUNT - 1));
}

VM_TEST(advice, a_childs_discard_reaches_only_shared_pages)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, COUNT, variant->kind, MIXED(1));
	pid_t child = child_fork();

	if (!child) {
		advise(fd, pages, COUNT, DISCARD);
		_exit(!holds(pages, COUNT, ZEROES));
	}
	EXPECT_EQ(0, child_wait(child));
	EXPECT_TRUE(holds(pages, COUNT, variant->kind == MAP_SHARED ? ZEROES : MIXED(1)));
}

VM_TEST(advice, spans_mappings_of_several_regions)
{
	int first = region_open(), second = region_open(), third = region_open();
	struct page *pages = map_filled(first, COUNT, variant->kind, TEXT(1));

	fill(map_at(pages + 8, second, 0, 8, variant->kind | MAP_FIXED), 8, TEXT(1) + 8);
	advise(third, pages, COUNT, PAGEOUT);
	EXPECT_EQ(COUNT, count_in_state(third, pages, COUNT, VMPOLICY_PAGE_STORED));
	EXPECT_EQ(8, stats_of(second).stored);
	EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
}

VM_TEST(advice, wants_a_range_that_is_all_from_the_device)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, COUNT, variant->kind, TEXT(1));
	struct vmpolicy_page states[COUNT];

	map_at(pages + 8, -1, 0, 1, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED);
	unmap(pages + HALF, 1);
	EXPECT_EQ(ENOMEM, try_advice(fd, pages, 16, PAGEOUT));
	EXPECT_EQ(ENOMEM, try_advice(fd, pages + 16, HALF, WILLNEED));
	EXPECT_EQ(ENOMEM, error_of(vmpolicy_page_states(fd, pages, BYTES(16), states)));
	EXPECT_EQ(EINVAL, try_advice(fd, (char *)pages + 1, 1, PAGEOUT));

	/* A length is rounded up. */
	must(vmpolicy_advise(fd, pages, BYTES(1) + 1, VMPOLICY_ADVISE_DISCARD));
	EXPECT_TRUE(holds(pages, 2, ZEROES));
	EXPECT_TRUE(holds(pages + 2, 6, TEXT(1) + 2));
}

VM_TEST(advice, page_states_describe_each_page)
{
	int fd = region_open();
	struct page *pages = map_at(NULL, fd, 100, 6, variant->kind);
	uint64_t first = variant->kind == MAP_SHARED ? 100 : PAGES((uintptr_t)pages);
	struct vmpolicy_page states[6];

	fill(pages + 1, 1, TEXT(1));
	fill(pages + 2, 1, SAME(1));
	fill(pages + 3, 1, NOISE(1));
	page_out(fd, pages, 4);
	fill(pages + 4, 2, TEXT(1));
	advise(fd, pages + 5, 1, PIN);
	memset(states, 0xff, sizeof(states));
	must(vmpolicy_page_states(fd, pages, BYTES(6), states));

	const uint8_t expected[6][2] = {
		{ VMPOLICY_PAGE_HOLE, 0 },
		{ VMPOLICY_PAGE_STORED, 0 },
		{ VMPOLICY_PAGE_STORED, VMPOLICY_PAGE_SAME_FILLED },
		{ VMPOLICY_PAGE_STORED, VMPOLICY_PAGE_INCOMPRESSIBLE },
		{ VMPOLICY_PAGE_RESIDENT, VMPOLICY_PAGE_DIRTY },
		{ VMPOLICY_PAGE_RESIDENT, VMPOLICY_PAGE_DIRTY | VMPOLICY_PAGE_PINNED },
	};
	for (size_t i = 0; i < 6; i++) {
		EXPECT_EQ(first + i, states[i].index);
		EXPECT_EQ(variant->kind == MAP_PRIVATE, states[i].space != 0);
		EXPECT_EQ(expected[i][0], states[i].state);
		EXPECT_EQ(expected[i][1], states[i].flags);
		EXPECT_EQ(0, states[i].reserved[0] | states[i].reserved[1] | states[i].reserved[2]);
	}
	EXPECT_EQ(0, states[2].stored_bytes);
	EXPECT_EQ(BYTES(1), states[3].stored_bytes);
	EXPECT_EQ(counter("compressed_bytes") - BYTES(1), states[1].stored_bytes);
	EXPECT_EQ(5, stats_of(fd).touched);
}

STEPPED_FIXTURE(scan);

VM_TEST(scan, lists_touched_pages_in_order_and_in_pieces)
{
	const size_t stride = 100003, each = 10;
	int fd = region_open(), count;
	struct page *shared = map(fd, each * stride, MAP_SHARED);
	struct page *private = map_filled(fd, each, MAP_PRIVATE, TEXT(1));
	struct vmpolicy_scan cursor = { .region = stats_of(fd).region };
	struct vmpolicy_page pages[32];
	size_t found = 0;

	for (size_t i = 0; i < each; i++)
		fill(shared + i * stride, 1, TEXT(1));
	page_out(fd, private, each);
	while ((count = must(vmpolicy_scan(fd, &cursor, pages + found, 3)))) {
		found += count;
		ASSERT_LE(found, 2 * each);
	}
	ASSERT_EQ(2 * each, found);
	for (size_t i = 0; i < each; i++) {
		EXPECT_EQ(0, pages[i].space);
		EXPECT_EQ(i * stride, pages[i].index);
		EXPECT_EQ(VMPOLICY_PAGE_RESIDENT, pages[i].state);
		EXPECT_NE(0, pages[each + i].space);
		EXPECT_EQ(PAGES((uintptr_t)(private + i)), pages[each + i].index);
		EXPECT_EQ(VMPOLICY_PAGE_STORED, pages[each + i].state);
	}
}

VM_TEST(scan, writes_into_the_region_that_it_lists)
{
	const size_t count = 256;
	int fd = region_open();
	struct page *pages = map_filled(fd, count, MAP_SHARED, SAME(1));
	struct vmpolicy_page *states = (struct vmpolicy_page *)pages;
	struct vmpolicy_scan cursor = {};

	page_out(fd, pages, count);
	EXPECT_EQ((int)count, vmpolicy_scan(fd, &cursor, states, count));
	page_out(fd, pages, count);
	EXPECT_EQ(0, vmpolicy_page_states(fd, pages, BYTES(count), states));
	EXPECT_EQ(count - 1, states[count - 1].index);
}

STEPPED_FIXTURE(reopen);

VM_TEST(reopen, finds_the_region_of_a_private_mapping)
{
	int fd = region_open(), helper = region_open();
	struct page *pages = map_filled(fd, 4, MAP_PRIVATE, TEXT(1));
	struct page *shared = map(fd, 1, MAP_SHARED);
	uint64_t id = stats_of(fd).region;

	close(fd);
	fd = must(vmpolicy_reopen(helper, pages + 1));
	EXPECT_EQ(id, stats_of(fd).region);
	EXPECT_EQ(FD_CLOEXEC, fcntl(fd, F_GETFD));
	map_filled(fd, 6, MAP_PRIVATE, TEXT(2));
	EXPECT_EQ(10, stats_of(fd).touched);

	EXPECT_NE(0, error_of(mmap(NULL, BYTES(1), PROT_READ, MAP_SHARED, fd, 0)));
	EXPECT_EQ(ENOMEM, error_of(vmpolicy_reopen(helper, shared)));
	EXPECT_EQ(ENOMEM, error_of(vmpolicy_reopen(helper, map_anonymous(1))));
}

VM_TEST(reopen, in_a_child_finds_the_childs_region)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, 4, MAP_PRIVATE, TEXT(1));
	pid_t child = child_fork();

	if (!child) {
		uint64_t id = private_stats_of(fd).region;

		close(fd);
		fd = must(vmpolicy_reopen(region_open(), pages));
		map_filled(fd, 6, MAP_PRIVATE, TEXT(2));
		EXPECT_EQ(id, private_stats_of(fd).region);
		EXPECT_EQ(10, private_stats_of(fd).touched);
		_exit(0);
	}
	EXPECT_EQ(0, child_wait(child));
	EXPECT_EQ(4, stats_of(fd).touched);
}

VM_TEST_MAIN
