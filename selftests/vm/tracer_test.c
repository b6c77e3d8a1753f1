// SPDX-License-Identifier: GPL-2.0
// selftest: each-kernel
/* The TRACE ioctl logs each entry to the window and each first write. */
#include "lib/harness.h"

#define WINDOW	8

static struct vmpolicy_reference references[64];

/* Returns the references to `pages` that have not been read yet, as in "r0 w0 r1". */
static const char *logged(int trace, const struct page *pages)
{
	ssize_t length = read(trace, references, sizeof(references));
	static char text[1024];
	int used = 0;

	text[1] = '\0';
	for (ssize_t i = 0; i < length / (ssize_t)sizeof(*references); i++)
		used += snprintf(text + used, sizeof(text) - used, " %c%lld",
				 references[i].write ? 'w' : 'r',
				 references[i].index - PAGES((uintptr_t)pages));
	return text + 1;
}

static void poke(struct page *page)
{
	*(volatile char *)page = 1;
}

VM_FIXTURE(tracer);

VM_TEST(tracer, logs_entries_to_the_window_and_first_writes)
{
	int fd = region_open(), trace = must(vmpolicy_trace(fd, WINDOW));
	struct page *pages = map(fd, 2 * WINDOW, MAP_PRIVATE);

	for (int lap = 0; lap < 2; lap++) {
		touch(pages, 2);
		poke(pages + 1);
		poke(pages + 2);
	}
	EXPECT_STREQ("r0 r1 w1 w2", logged(trace, pages));
	touch(pages, WINDOW + 2);
	EXPECT_STREQ("r3 r4 r5 r6 r7 r8 r9", logged(trace, pages));
	/* The page is dirty by now, and its write must be seen all the same. */
	touch(pages + 1, 1);
	poke(pages + 1);
	EXPECT_STREQ("r1 w1", logged(trace, pages));

	close(trace);
	fill(pages, 2 * WINDOW, TEXT(1));
	mark_events();
	EXPECT_TRUE(holds(pages, 2 * WINDOW, TEXT(1)));
	EXPECT_EQ(0, events("faults_minor"));
}

VM_TEST(tracer, follows_moved_pages_and_tells_processes_apart)
{
	int fd = region_open(), trace = must(vmpolicy_trace(fd, WINDOW));
	struct page *pages = map(fd, 2, MAP_PRIVATE), *moved = map(fd, 2, MAP_PRIVATE);
	pid_t child;

	fill(pages, 2, TEXT(1));
	EXPECT_STREQ("w0 w1", logged(trace, pages));
	ASSERT_EQ(moved, mremap(pages, BYTES(2), BYTES(2), MREMAP_MAYMOVE | MREMAP_FIXED, moved));
	touch(moved, 2);
	EXPECT_STREQ("r0 r1", logged(trace, moved));
	EXPECT_EQ(0, references[0].space);

	child = child_fork();
	if (!child)
		_exit(!holds(moved, 2, TEXT(1)));
	EXPECT_EQ(0, child_wait(child));
	EXPECT_STREQ("r0 r1", logged(trace, moved));
	EXPECT_EQ(1, references[0].space);
}

VM_TEST(tracer, is_refused_late_twice_or_with_a_bad_window)
{
	int fd = region_open(), used = region_open();

	EXPECT_EQ(EINVAL, error_of(vmpolicy_trace(fd, VMPOLICY_TRACE_MIN_WINDOW - 1)));
	EXPECT_EQ(EINVAL, error_of(vmpolicy_trace(fd, VMPOLICY_TRACE_MAX_WINDOW + 1)));
	close(must(vmpolicy_trace(fd, WINDOW)));
	EXPECT_EQ(EBUSY, error_of(vmpolicy_trace(fd, WINDOW)));
	map_filled(used, 1, MAP_SHARED, TEXT(1));
	EXPECT_EQ(EBUSY, error_of(vmpolicy_trace(used, WINDOW)));
}

VM_TEST(tracer, is_refused_once_a_hole_has_been_read)
{
	int fd = region_open();

	set_setting(fd, FRUGAL, .frugal = 1);
	touch(map(fd, 1, MAP_PRIVATE), 1);
	EXPECT_EQ(0, stats_of(fd).resident);
	EXPECT_EQ(EBUSY, error_of(vmpolicy_trace(fd, WINDOW)));
}

VM_TEST_MAIN
