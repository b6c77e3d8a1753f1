// SPDX-License-Identifier: GPL-2.0
// selftest: each-kernel
/* The counters agree with each other, and with what the rest of the kernel sees. */
#include <sys/resource.h>

#include "lib/harness.h"

STEPPED_FIXTURE(counters);

static uint64_t major_faults(void)
{
	struct rusage usage;

	must(getrusage(RUSAGE_SELF, &usage));
	return usage.ru_majflt;
}

VM_TEST(counters, major_faults_equal_getrusage)
{
	const size_t count = 1024;
	int fd = region_open();
	uint64_t before, after;
	struct page *pages;

	set_pool_frames(count / 4);
	pages = map_filled(fd, count, MAP_SHARED, MIXED(1));
	/* Bring in this program's own code first: that takes major faults too. */
	major_faults();
	EXPECT_TRUE(holds(pages, count, MIXED(1)));

	mark_events();
	before = major_faults();
	holds(pages, count, MIXED(1));
	for (size_t i = 0; i < count; i++)
		fill(pages + i * i % count, 1, MIXED(2));
	after = major_faults();
	EXPECT_GT(after, before);
	EXPECT_EQ(after - before, events("faults_major"));
}

VM_TEST(counters, each_fault_has_its_kind)
{
	int fd = region_open();
	struct vmpolicy_stats stats;
	struct page *pages;

	set_parameters("prefetch=0 allocation=none");
	pages = map_filled(fd, 30, MAP_SHARED, TEXT(1));
	touch(map(fd, 20, MAP_SHARED), 20);
	page_out(fd, pages, 10);
	touch(pages, 10);

	stats = stats_of(fd);
	EXPECT_EQ(30, stats.faults_zero);
	EXPECT_EQ(20, stats.faults_minor);
	EXPECT_EQ(10, stats.faults_major);
	EXPECT_EQ(10, stats.evictions);
	EXPECT_EQ(10, stats.pages_restored);
	EXPECT_EQ(stats.faults_zero, events("faults_zero"));
	EXPECT_EQ(stats.faults_minor, events("faults_minor"));
	EXPECT_EQ(stats.faults_major, events("faults_major"));
	EXPECT_EQ(stats.evictions, events("evictions"));
	EXPECT_EQ(stats.pages_restored, events("pages_restored"));
	EXPECT_EQ(stats.pages_compressed, events("pages_compressed"));
}

VM_TEST(counters, a_row_of_regions_equals_the_ioctl)
{
	struct vmpolicy_stats stats;
	struct page *pages;
	int fd;

	set_parameters("allocation=equal");
	fd = region_open();
	pages = map_filled(fd, 100, MAP_SHARED, TEXT(1));
	set_setting(fd, LIMIT, .limit = 500);
	set_setting(fd, PRIORITY, .priority = -3);
	page_out(fd, pages, 40);
	advise(fd, pages + 90, 10, PIN);
	stats = stats_of(fd);
	EXPECT_EQ(100, stats.touched);
	EXPECT_EQ(60, stats.resident);
	EXPECT_EQ(40, stats.stored);
	EXPECT_EQ(100, stats.peak_touched);
	EXPECT_EQ(100, stats.peak_resident);
	EXPECT_GE(stats.peak_bytes, BYTES(100));

	const struct {
		const char *column;
		long long value;
	} cells[] = {
		{ "origin", stats.region }, { "pid", stats.pid }, { "uid", getuid() },
		{ "priority", -3 }, { "resident", 60 }, { "limit", 500 }, { "touched", 100 },
		{ "pinned", 10 }, { "store_bytes", stats.store_bytes }, { "faults_zero", 100 },
		{ "faults_minor", stats.faults_minor }, { "faults_major", 0 }, { "evictions", 40 },
	};
	for (size_t i = 0; i < ARRAY_SIZE(cells); i++) {
		const char *cell = region_cell(stats.region, cells[i].column);

		EXPECT_EQ(cells[i].value, atoll(cell))
			TH_LOG("in the column %s", cells[i].column);
	}
	EXPECT_STREQ("running", region_cell(stats.region, "state"));
	EXPECT_STREQ("counters_test", region_cell(stats.region, "comm"));
	EXPECT_EQ(1, counter("regions"));
}

/* The exact figure: /proc/self/status lags behind. */
static int64_t rss_pages(void)
{
	return PAGES(number_in_file("/proc/self/smaps_rollup", "Rss:") * KIB);
}

VM_TEST(counters, resident_pages_show_in_rss)
{
	const int64_t count = 512, slack = 64;
	int fd = region_open();
	struct page *pages = map(fd, count, MAP_PRIVATE);
	int64_t before;

	set_parameters("allocation=none");
	before = rss_pages();
	fill(pages, count, SAME(1));
	EXPECT_LE(llabs(rss_pages() - before - count), slack);
	before = rss_pages();
	page_out(fd, pages, count);
	EXPECT_LE(llabs(before - rss_pages() - count), slack);
}

VM_TEST(counters, stalls_show_in_psi)
{
	const size_t count = 256;
	int fd = region_open();
	struct page *pages = map_filled(fd, count, MAP_SHARED, TEXT(1));
	uint64_t before;
	double until;

	if (access("/proc/pressure/memory", R_OK))
		SKIP(return, "this kernel has no PSI");
	before = number_in_file("/proc/pressure/memory", "total=");
	/* PSI drops the stalls of a CPU that was busy for under a jiffy between two reads. */
	until = cpu_seconds() + 0.1;
	do {
		page_out(fd, pages, count);
		touch(pages, count);
	} while (cpu_seconds() < until);
	EXPECT_GT(number_in_file("/proc/pressure/memory", "total="), before);
}

VM_TEST(counters, tell_logical_from_physical_size)
{
	const size_t count = 256;
	int fd = region_open();
	struct page *zeroes = map_filled(fd, count, MAP_PRIVATE, ZEROES);
	struct page *same = map_filled(fd, count, MAP_PRIVATE, SAME(1));
	struct page *text, *noise;
	uint64_t text_bytes;

	page_out(fd, zeroes, count);
	page_out(fd, same, count);
	EXPECT_EQ(2 * count, counter("same_filled_pages"));
	EXPECT_EQ(0, counter("compressed_bytes"));
	EXPECT_EQ(0, counter("store_bytes"));

	text = map_filled(fd, count, MAP_PRIVATE, TEXT(1));
	page_out(fd, text, count);
	text_bytes = counter("compressed_bytes");
	EXPECT_GT(text_bytes, BYTES(count) / 8);
	EXPECT_LT(text_bytes, BYTES(count) / 3);
	EXPECT_EQ(0, counter("incompressible_pages"));

	noise = map_filled(fd, count, MAP_PRIVATE, NOISE(1));
	page_out(fd, noise, count);
	EXPECT_EQ(count, counter("incompressible_pages"));
	EXPECT_EQ(text_bytes + BYTES(count), counter("compressed_bytes"));
	EXPECT_GE(counter("store_bytes"), counter("compressed_bytes"));
	EXPECT_EQ(4 * count, counter("stored_pages"));
	EXPECT_EQ(0, counter("resident_pages"));

	touch(text, 1);
	EXPECT_EQ(BYTES(counter("resident_pages")) + counter("store_bytes") +
		  counter("metadata_bytes"), counter("total_bytes"));
}

static int64_t sum_after(const char *text, const char *key)
{
	int64_t sum = 0;

	for (; (text = strstr(text, key)); text++)
		sum += atol(text + strlen(key));
	return sum;
}

/* MemFree leaves out the pages on the CPUs' own free lists, which come to megabytes. */
static int64_t read_free_pages(void)
{
	int64_t pages;
	char *zones;

	must(write_file("/proc/sys/vm/stat_refresh", "1"));
	zones = read_file("/proc/zoneinfo");
	pages = sum_after(zones, " nr_free_pages ") + sum_after(zones, " count:") +
		sum_after(zones, " nr_file_pages ");
	/* The sanitizers keep their records, and freed objects, in slabs. */
	if (!access("/sys/module/kmemleak", F_OK))
		pages += sum_after(zones, " nr_slab_unreclaimable ") +
			 sum_after(zones, " nr_slab_reclaimable ");
	free(zones);
	return pages;
}

/*
 * A CPU's list is refilled or drained by megabytes at once. A reading that this
 * interrupts counts those pages twice or not at all, and the next one differs.
 */
static int64_t free_bytes(void)
{
	int64_t last, pages = read_free_pages();

	do {
		last = pages;
		pages = read_free_pages();
	} while (llabs(pages - last) > 8);
	return BYTES(pages);
}

VM_TEST(counters, total_bytes_is_the_ram_really_taken)
{
	const uint64_t tags[] = { ZEROES, TEXT(1), NOISE(1) };
	const size_t count = 2048;
	int64_t before, taken, reported;
	int fd = region_open();

	set_pool_frames(count / 2);
	before = free_bytes();
	for (size_t i = 0; i < ARRAY_SIZE(tags); i++)
		map_filled(fd, count, MAP_PRIVATE, tags[i]);
	taken = before - free_bytes();
	reported = counter("total_bytes");
	TH_LOG("%zu KiB written take %ld KiB; total_bytes says %ld KiB",
	       3 * BYTES(count) / KIB, taken / 1024, reported / 1024);
	EXPECT_LE(llabs(taken - reported), reported / 10 + (int64_t)MIB);
}

VM_TEST_MAIN
