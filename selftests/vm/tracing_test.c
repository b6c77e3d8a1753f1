// SPDX-License-Identifier: GPL-2.0
// selftest: each-kernel
/* The tracepoints and debugfs files tell what happened. */
#include <sys/stat.h>

#include "lib/harness.h"

#define INSTANCE	TRACEFS_DIR "/instances/vmpolicy-test"
#define COUNT		16

static void start_tracing(const char *event)
{
	must(mkdir(INSTANCE, 0700));
	must(write_file(INSTANCE "/set_event", "vmpolicy:%s", event));
}

/* The kernel's own filter compares the fields, so their printed form does not matter. */
static void __attribute__((format(printf, 2, 3))) keep_only(const char *event,
							    const char *format, ...)
{
	char path[128], filter[128];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(filter, sizeof(filter), format, arguments);
	va_end(arguments);
	snprintf(path, sizeof(path), INSTANCE "/events/vmpolicy/%s/filter", event);
	must(write_file(path, "%s", filter));
}

static size_t count_traced(void)
{
	char *trace = read_file(INSTANCE "/trace");
	size_t count = count_occurrences(trace, ": vmpolicy_");

	free(trace);
	return count;
}

STEPPED_FIXTURE_UNDOING(tracepoint, rmdir(INSTANCE));

VM_TEST(tracepoint, fault)
{
	int fd = region_open();
	struct page *pages = map(fd, COUNT, MAP_SHARED);

	set_parameters("prefetch=0");
	start_tracing("vmpolicy_fault");
	keep_only("vmpolicy_fault", "region == %llu && index >= 4 && kind == %d && write == 1",
		  stats_of(fd).region, VMPOLICY_FAULT_MAJOR);
	fill(pages, COUNT, TEXT(1));
	page_out(fd, pages, COUNT);
	fill(pages, 10, TEXT(2));
	touch(pages, COUNT);
	EXPECT_EQ(10 - 4, count_traced());
}

VM_TEST(tracepoint, evict)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, COUNT, MAP_PRIVATE, TEXT(1));

	page_out(fd, pages, COUNT);
	touch(pages, COUNT);
	fill(pages, 5, TEXT(2));
	start_tracing("vmpolicy_evict");
	keep_only("vmpolicy_evict",
		  "region == %llu && index >= %zu && dirty == 1 && stored_bytes > 0",
		  stats_of(fd).region, PAGES(pages + 1));
	page_out(fd, pages, COUNT);
	EXPECT_EQ(5 - 1, count_traced());
}

VM_TEST(tracepoint, age)
{
	int fd = region_open();

	set_parameters("tau_ms=100 tick_ms=10");
	start_tracing("vmpolicy_age");
	keep_only("vmpolicy_age", "region == %llu && referenced == 20 && wss == 20",
		  stats_of(fd).region);
	job_start(.fd = fd, .pages = 100, .hot = 20);
	run_jobs(100);
	EXPECT_EQ(0, count_traced());
	/* From here on, the pages that were only filled have left the window. */
	mark_events();
	run_jobs(200);
	EXPECT_EQ(4, events("ticks"));
	EXPECT_EQ(4, count_traced());
}

VM_TEST(tracepoint, resize)
{
	struct job *job;

	set_parameters("allocation=equal");
	job = job_start(.pages = 100);
	start_tracing("vmpolicy_resize");
	keep_only("vmpolicy_resize", "region == %llu && old_quota >= 100 && new_quota == 17",
		  stats_of(job->fd).region);
	set_setting(job->fd, LIMIT, .limit = 17);
	EXPECT_EQ(1, count_traced());
}

VM_TEST(tracepoint, suspend)
{
	int fd = region_open();

	start_tracing("vmpolicy_suspend");
	for (size_t step = 1; step <= 2; step++) {
		keep_only("vmpolicy_suspend", "region == %llu && suspended == %d",
			  stats_of(fd).region, step == 1);
		set_setting(fd, SUSPENDED, .suspended = step == 1);
		EXPECT_EQ(step, count_traced());
	}
}

/* Adds up a column of a file that has a header line. */
static uint64_t sum_column(char *text, int column)
{
	uint64_t sum = 0;

	if (!text)
		die("a debugfs file is missing");
	for (char *at = strchr(text, '\n'); at && at[1]; at = strchr(at, '\n')) {
		for (int i = 0; i < column; i++) {
			at += strspn(at, "\n ");
			at += strcspn(at, " ");
		}
		sum += strtoull(at, &at, 10);
	}
	free(text);
	return sum;
}

STEPPED_FIXTURE(debugfs);

VM_TEST(debugfs, lists_the_pages_of_every_region)
{
	const size_t count = 300;
	int fd = region_open(), other = region_open();
	char *text;

	set_parameters("allocation=none");
	page_out(fd, map_filled(fd, count, MAP_SHARED, TEXT(1)), 5);
	map_filled(other, 1, MAP_SHARED, TEXT(1));
	text = read_file(DEBUGFS_DIR "/pages");
	ASSERT_NE(NULL, text);
	EXPECT_EQ(1 + count + 1, count_occurrences(text, "\n"));
	EXPECT_EQ(5, count_occurrences(text, " stored "));
	EXPECT_EQ(count * stats_of(fd).region + stats_of(other).region,
		  sum_column(strdup(text), 0));
	EXPECT_EQ(count * (count - 1) / 2, sum_column(strdup(text), 2));
	EXPECT_EQ(counter("compressed_bytes"), sum_column(text, 6));
	EXPECT_EQ(count - 5 + 1, sum_column(read_file(DEBUGFS_DIR "/ages"), 2));
}

VM_TEST(debugfs, a_file_left_open_does_not_keep_a_region)
{
	int fd = region_open(), file = must(open(DEBUGFS_DIR "/pages", O_RDONLY));
	char text[100];

	unmap(map_filled(fd, 300, MAP_SHARED, SAME(1)), 300);
	EXPECT_EQ((ssize_t)sizeof(text), read(file, text, sizeof(text)));
	close(fd);
	EXPECT_TRUE(everything_is_released());
	while (must(read(file, text, sizeof(text))))
		;
}

VM_TEST(debugfs, histograms_add_up_to_the_counters)
{
	static const char *const kinds[] = { "faults_zero", "faults_minor", "faults_major" };
	int fd = region_open();
	struct page *pages = map_filled(fd, COUNT, MAP_SHARED, TEXT(1));

	page_out(fd, pages, COUNT);
	touch(pages, COUNT);
	for (int i = 0; i < 3; i++)
		EXPECT_EQ(counter(kinds[i]),
			  sum_column(read_file(DEBUGFS_DIR "/fault_latency"), i + 1));
	EXPECT_EQ(counter("pages_compressed"),
		  sum_column(read_file(DEBUGFS_DIR "/compressed_size"), 1));
}

VM_TEST_MAIN
