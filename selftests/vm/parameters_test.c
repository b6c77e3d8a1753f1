// SPDX-License-Identifier: GPL-2.0
// selftest: smp
/* Module parameters: what they accept, and changing them while the module is in use. */
#include "lib/harness.h"

VM_FIXTURE(parameter);

VM_TEST(parameter, takes_good_values)
{
	static const char *const cases[][2] = {
		{ "compressor", "zstd" }, { "compressor", "lzo-rle" }, { "policy", "two-hand" },
		{ "allocation", "equal" }, { "allocation", "proportional" },
		{ "allocation", "fixed" }, { "allocation", "none" }, { "scope", "local" },
		{ "tau_ms", "1" }, { "tau_ms", "3600000" }, { "tick_ms", "60000" },
		{ "pff_high", "5000" }, { "pff_low", "5000" }, { "free_high", "900" },
		{ "free_low", "800" }, { "free_min", "700" }, { "free_high", "0" },
		{ "batch", "1" }, { "batch", "64" }, { "prefetch", "0" }, { "prefetch", "64" },
		{ "heap_codecs", "N" }, { "recompress", "N" }, { "patch_copies", "N" },
		{ "drop_behind", "N" },
		{ "cleaning", "demand" }, { "keep_copies", "N" }, { "load_control", "N" },
		{ "turn_ms", "10" }, { "idle_ms", "86400000" }, { "min_frames", "8" },
		{ "max_regions", "65536" },
	};
	char value[64];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		/* With the newline that echo adds. */
		EXPECT_EQ(0, try_parameter(cases[i][0], "%s\n", cases[i][1]))
			TH_LOG("%s=%s", cases[i][0], cases[i][1]);
		must(vmpolicy_get_parameter(cases[i][0], value, sizeof(value)));
		EXPECT_STREQ(cases[i][1], value);
	}
}

VM_TEST(parameter, sizes_take_suffixes)
{
	char value[64], frames[64];

	set_parameters("pool_size=%zuK store_size=1G", BYTES(2) / KIB);
	EXPECT_EQ(2, counter("pool_frames"));
	EXPECT_EQ(1024 * MIB, counter("store_limit_bytes"));
	set_parameters("pool_size=3M store_size=65536 free_high=1M");
	EXPECT_EQ(PAGES(3 * MIB), counter("pool_frames"));
	EXPECT_EQ(64 * KIB, counter("store_limit_bytes"));
	must(vmpolicy_get_parameter("free_high", value, sizeof(value)));
	snprintf(frames, sizeof(frames), "%zu", PAGES(MIB));
	EXPECT_STREQ(frames, value);
}

VM_TEST(parameter, refuses_bad_values_and_names_good_ones)
{
	/* The parameter, a bad value, and something that the log line must say. */
	static const char *const cases[][3] = {
		{ "pool_size", "0", "pool_size" }, { "pool_size", "12Q", "pool_size" },
		{ "pool_size", "-4096", "pool_size" }, { "pool_size", "1000000G", "pool_size" },
		{ "pool_size", "17179869185G", "pool_size" }, { "pool_size", "\n", "pool_size" },
		{ "store_size", "4K", "store_size" }, { "store_size", "lots", "store_size" },
		{ "compressor", "gzip", "lzo-rle" }, { "policy", "opt", "clock-dirty" },
		{ "policy", "clock dirty", "wsclock" }, { "allocation", "fair", "proportional" },
		{ "scope", "near", "local" }, { "tau_ms", "0", "3600000" },
		{ "tau_ms", "4294967297", "3600000" }, { "tick_ms", "60001", "60000" },
		{ "pff_low", "1000000", "pff_" }, { "pff_high", "1", "pff_" },
		{ "free_min", "some", "free_min" }, { "batch", "0", "64" }, { "batch", "65", "64" },
		{ "prefetch", "-1", "64" }, { "cleaning", "never", "ahead" },
		{ "keep_copies", "maybe", "keep_copies" }, { "load_control", "2", "load_control" },
		{ "turn_ms", "9", "3600000" }, { "idle_ms", "1.5", "86400000" },
		{ "min_frames", "7", "65536" }, { "max_regions", "0", "65536" },
	};
	char before[64], after[64];
	int log = log_open();

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		must(vmpolicy_get_parameter(cases[i][0], before, sizeof(before)));
		EXPECT_EQ(EINVAL, try_parameter(cases[i][0], "%s", cases[i][1]))
			TH_LOG("%s=%s", cases[i][0], cases[i][1]);
		EXPECT_EQ(1, log_count(log, cases[i][2]))
			TH_LOG("%s=%s", cases[i][0], cases[i][1]);
		must(vmpolicy_get_parameter(cases[i][0], after, sizeof(after)));
		EXPECT_STREQ(before, after);
	}
}

VM_TEST(parameter, policy_is_for_new_regions_only)
{
	int old = region_open(), new;

	set_parameters("policy=nru");
	new = region_open();
	EXPECT_STREQ("wsclock", region_cell(stats_of(old).region, "policy"));
	EXPECT_STREQ("nru", region_cell(stats_of(new).region, "policy"));
}

STEPPED_FIXTURE(resizing);

VM_TEST(resizing, the_pool_evicts_before_it_returns)
{
	struct page *pages;

	set_parameters("allocation=none pool_size=%zu", BYTES(1024));
	pages = map_filled(region_open(), 512, MAP_SHARED, MIXED(1));
	EXPECT_EQ(512, counter("resident_pages"));
	set_pool_frames(100);
	EXPECT_LE(counter("resident_pages"), 100);
	EXPECT_TRUE(holds(pages, 512, MIXED(1)));
	EXPECT_LE(counter("resident_pages"), 100);

	set_pool_frames(1024);
	EXPECT_TRUE(holds(pages, 512, MIXED(1)));
	EXPECT_EQ(512, counter("resident_pages"));
}

VM_TEST(resizing, the_pool_under_load)
{
	static const size_t sizes[] = { 512, 32, 200, 16, 1024, 64, 300, 48 };
	struct mixer *mixer = mixer_start(map(region_open(), 384, MAP_PRIVATE), 384, 4);

	start_clock();
	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		set_pool_frames(sizes[i]);
		EXPECT_LE(counter("resident_pages"), sizes[i]);
		mixer_await(mixer, scaled(200));
		EXPECT_LE(counter("resident_pages"), sizes[i]);
	}
	EXPECT_TRUE(mixer_stop(mixer));
}

VM_TEST(resizing, the_pool_to_one_frame)
{
	struct page *pages = map_filled(region_open(), 16, MAP_SHARED, MIXED(1));

	set_pool_frames(1);
	EXPECT_TRUE(holds(pages, 16, MIXED(1)));
	EXPECT_LE(counter("resident_pages"), 1);
}

VM_TEST(resizing, the_pool_below_its_pins_is_refused)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, 128, MAP_SHARED, MIXED(1));

	set_pool_frames(256);
	advise(fd, pages, 100, PIN);
	EXPECT_EQ(EBUSY, try_parameter("pool_size", "%zu", BYTES(50)));
	EXPECT_EQ(256, counter("pool_frames"));
	EXPECT_EQ(100, count_in_state(fd, pages, 100, VMPOLICY_PAGE_RESIDENT));
	EXPECT_TRUE(holds(pages, 128, MIXED(1)));
}

VM_TEST(resizing, the_pool_is_refused_if_the_store_has_no_room)
{
	struct page *pages;

	set_parameters("allocation=none pool_size=%zu store_size=%zu", BYTES(512), BYTES(64));
	pages = map_filled(region_open(), 300, MAP_SHARED, NOISE(1));
	EXPECT_EQ(EBUSY, try_parameter("pool_size", "%zu", BYTES(16)));
	EXPECT_EQ(512, counter("pool_frames"));
	EXPECT_TRUE(holds(pages, 300, NOISE(1)));
}

VM_TEST(resizing, the_store_below_its_contents_is_refused)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, 256, MAP_SHARED, NOISE(1));

	page_out(fd, pages, 256);
	set_parameters("store_size=%zu", BYTES(512));
	EXPECT_EQ(EBUSY, try_parameter("store_size", "%zu", BYTES(128)));
	EXPECT_EQ(BYTES(512), counter("store_limit_bytes"));
	EXPECT_TRUE(holds(pages, 256, NOISE(1)));

	advise(fd, pages + 16, 240, DISCARD);
	EXPECT_EQ(0, try_parameter("store_size", "%zu", BYTES(128)));
	EXPECT_TRUE(holds(pages, 16, NOISE(1)));
}

VM_TEST_MAIN
