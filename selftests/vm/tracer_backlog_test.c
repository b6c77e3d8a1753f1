// SPDX-License-Identifier: GPL-2.0
// selftest: long
/* A trace whose reader falls behind holds the program up, or else says that it is not whole. */
#include <fcntl.h>

#include "lib/harness.h"

#define WINDOW	8
#define COUNT	(2 * WINDOW)
#define LAPS	(VMPOLICY_TRACE_CAPACITY / COUNT + 16)

/* Returns how many references it has read, up to the first error. */
static size_t drain(int trace)
{
	static struct vmpolicy_reference references[1024];
	size_t count = 0;

	for (ssize_t length; (length = read(trace, references, sizeof(references))) > 0;)
		count += length / sizeof(*references);
	return count;
}

VM_FIXTURE(backlog);

VM_TEST(backlog, holds_the_program_up_and_loses_nothing)
{
	int fd = region_open(), trace = must(vmpolicy_trace(fd, WINDOW));
	struct page *pages = map(fd, COUNT, MAP_SHARED);
	pid_t child = child_fork();
	size_t count = 0;

	if (!child) {
		for (int lap = 0; lap < LAPS; lap++)
			touch(pages, COUNT);
		_exit(0);
	}
	/* So many faults can outlast any deadline, so only a lack of progress fails. */
	for (uint64_t seen; (seen = events("faults_minor")) + COUNT < VMPOLICY_TRACE_CAPACITY / 2;)
		ASSERT_TRUE(eventually(events("faults_minor") > seen));
	usleep(300000);
	EXPECT_EQ(VMPOLICY_TRACE_CAPACITY / 2, events("faults_minor") + COUNT);
	for (size_t seen; (seen = count) < LAPS * COUNT;)
		ASSERT_TRUE(eventually((count += drain(trace)) > seen));
	EXPECT_EQ(LAPS * COUNT, count);
	EXPECT_EQ(0, child_wait(child));
}

VM_TEST(backlog, of_system_calls_ends_the_trace_with_an_error)
{
	int fd = region_open(), trace = must(vmpolicy_trace(fd, WINDOW));
	struct page *pages = map(fd, COUNT, MAP_SHARED);
	int zeroes = must(open("/dev/zero", O_RDONLY));
	size_t count;

	for (int lap = 0; lap < LAPS; lap++)
		ASSERT_EQ(BYTES(COUNT), read(zeroes, pages, BYTES(COUNT)));
	count = drain(trace);
	EXPECT_EQ(EOVERFLOW, errno);
	EXPECT_GT(count, VMPOLICY_TRACE_CAPACITY / 2);
}

VM_TEST_MAIN
