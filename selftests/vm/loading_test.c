// SPDX-License-Identifier: GPL-2.0
// selftest: each-kernel
/* insmod and rmmod. $VMPOLICY_KO names the module. */
#include <sched.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "lib/harness.h"
#include "version.h"

static int try_insmod(const char *parameters)
{
	int file = must(open(getenv("VMPOLICY_KO") ?: "vmpolicy.ko", O_RDONLY));
	int error = error_of(syscall(SYS_finit_module, file, parameters, 0));

	close(file);
	return error;
}

static int try_rmmod(void)
{
	return error_of(syscall(SYS_delete_module, "vmpolicy", O_NONBLOCK));
}

static bool unloads(void)
{
	return eventually(try_rmmod() == 0);
}

static bool pages_data(void)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, 32, MAP_SHARED, MIXED(1));
	bool intact;

	page_out(fd, pages, 32);
	intact = holds(pages, 32, MIXED(1));
	unmap(pages, 32);
	close(fd);
	return intact;
}

static void leave_it_loaded(void)
{
	if (access(VMPOLICY_DEVICE, F_OK))
		try_insmod("");
}

VM_FIXTURE_UNDOING(loading, leave_it_loaded());

VM_TEST(loading, rmmod_waits_for_descriptors_and_mappings)
{
	int fd = region_open();
	struct page *shared, *private;

	EXPECT_EQ(EWOULDBLOCK, try_rmmod());
	shared = map_filled(fd, 4, MAP_SHARED, TEXT(1));
	private = map_filled(fd, 4, MAP_PRIVATE, TEXT(2));
	close(fd);
	EXPECT_EQ(EWOULDBLOCK, try_rmmod());
	unmap(shared, 4);
	EXPECT_EQ(EWOULDBLOCK, try_rmmod());
	EXPECT_TRUE(holds(private, 4, TEXT(2)));
	unmap(private, 4);
	ASSERT_TRUE(unloads());
	EXPECT_EQ(ENOENT, error_of(access(VMPOLICY_DEVICE, F_OK)));
	EXPECT_EQ(ENOENT, error_of(access("/proc/vmpolicy", F_OK)));
	EXPECT_EQ(ENOENT, error_of(access(DEBUGFS_DIR, F_OK)));
}

VM_TEST(loading, rmmod_waits_for_a_forked_mapping)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, 4, MAP_PRIVATE, TEXT(1));
	pid_t child;

	close(fd);
	child = child_fork();
	if (!child)
		sleep_for_ever();
	unmap(pages, 4);
	EXPECT_EQ(EWOULDBLOCK, try_rmmod());
	EXPECT_TRUE(child_dies_when_killed(child));
	EXPECT_TRUE(unloads());
}

VM_TEST(loading, a_frame_in_a_pipe_outlives_the_module)
{
	int fd = region_open(), ends[2];
	struct page *page = map_filled(fd, 1, MAP_PRIVATE, TEXT(1)), copy;

	must(pipe(ends));
	must(vmsplice(ends[1], &(struct iovec){ page, BYTES(1) }, 1, 0));
	unmap(page, 1);
	close(fd);
	ASSERT_TRUE(unloads());
	must(read(ends[0], &copy, sizeof(copy)));
	EXPECT_TRUE(holds(&copy, 1, TEXT(1)));
}

VM_TEST(loading, plain_insmod_makes_a_device_for_root)
{
	struct stat node;

	ASSERT_TRUE(unloads());
	ASSERT_EQ(0, try_insmod(""));
	must(stat(VMPOLICY_DEVICE, &node));
	EXPECT_EQ((mode_t)(S_IFCHR | 0600), node.st_mode);
	EXPECT_EQ(0, node.st_uid);
	EXPECT_TRUE(pages_data());
}

VM_TEST(loading, the_module_and_the_tool_name_the_same_release)
{
	FILE *tool = popen("vmpolicy --version", "r");
	char line[64] = "";

	EXPECT_STREQ(VMPOLICY_VERSION "\n", read_file("/sys/module/vmpolicy/version") ?: "");
	ASSERT_NE(NULL, tool);
	EXPECT_NE(NULL, fgets(line, sizeof(line), tool));
	EXPECT_STREQ("vmpolicy " VMPOLICY_VERSION "\n", line);
	EXPECT_EQ(0, pclose(tool));
}

VM_TEST(loading, insmod_takes_parameters)
{
	/* pff_low is above the default of pff_high: order must not matter. */
	static const char parameters[] =
		"pool_size=1M store_size=2M compressor=zstd policy=fifo pff_low=500 pff_high=900";
	char value[32];
	int fd;

	ASSERT_TRUE(unloads());
	ASSERT_EQ(0, try_insmod(parameters));
	EXPECT_EQ(PAGES(MIB), counter("pool_frames"));
	EXPECT_EQ(2 * MIB, counter("store_limit_bytes"));
	must(vmpolicy_get_parameter("compressor", value, sizeof(value)));
	EXPECT_STREQ("zstd", value);
	fd = region_open();
	EXPECT_STREQ("fifo", region_cell(stats_of(fd).region, "policy"));
	EXPECT_TRUE(pages_data());
}

VM_TEST(loading, a_bad_parameter_fails_insmod)
{
	static const char *const cases[][2] = {
		{ "policy=best", "wsclock" },
		{ "compressor=zip", "lz4" },
		{ "pool_size=1000000G", "pool_size" },
		{ "pff_low=900 pff_high=500", "pff_" },
	};
	int log = log_open();

	ASSERT_TRUE(unloads());
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_EQ(EINVAL, try_insmod(cases[i][0]))
			TH_LOG("with %s", cases[i][0]);
		EXPECT_GE(log_count(log, cases[i][1]), 1);
		EXPECT_EQ(ENOENT, error_of(access(VMPOLICY_DEVICE, F_OK)));
	}
	ASSERT_EQ(0, try_insmod(""));
	EXPECT_TRUE(pages_data());
}

VM_TEST(loading, nothing_needs_debugfs_mounted)
{
	int fd;

	must(unshare(CLONE_NEWNS));
	must(mount(NULL, "/sys", NULL, MS_REC | MS_PRIVATE, NULL));
	must(umount2("/sys/kernel/debug", MNT_DETACH));
	ASSERT_TRUE(unloads());
	ASSERT_EQ(0, try_insmod(""));
	ASSERT_EQ(ENOENT, error_of(access(DEBUGFS_DIR, F_OK)));

	set_pool_frames(256);
	set_parameters("policy=clock");
	fd = region_open();
	set_setting(fd, LIMIT, .limit = 100);
	EXPECT_TRUE(pages_data());
	EXPECT_EQ(256, counter("pool_frames"));
	EXPECT_EQ(32, counter("evictions"));
	EXPECT_STREQ("100", region_cell(stats_of(fd).region, "limit"));
}

VM_TEST_MAIN
