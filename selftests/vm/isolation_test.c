// SPDX-License-Identifier: GPL-2.0
/* One region's bytes and settings are out of another's reach. */
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "lib/harness.h"

#define POOL 64

VM_FIXTURE(recycled);
FOR_SHARED_AND_PRIVATE(recycled);

/* Every frame that the next region can get, from the pool or the kernel, has held a secret. */
static void soil_the_frames(void)
{
	int fd = region_open();

	set_pool_frames(POOL);
	unmap(map_filled(fd, 2 * POOL, MAP_PRIVATE, NOISE(0x5ec)), 2 * POOL);
	map_filled(fd, 2 * POOL, MAP_SHARED, NOISE(0x5ec));
}

VM_TEST(recycled, frames_read_as_zeroes)
{
	soil_the_frames();
	EXPECT_TRUE(holds(map(region_open(), 2 * POOL, variant->kind), 2 * POOL, ZEROES));
}

/* These frames never pass through the kernel, which may zero them too. */
VM_TEST(recycled, frames_of_the_same_region_read_as_zeroes)
{
	struct page *pages = map(region_open(), 4 * POOL, variant->kind);

	set_pool_frames(POOL);
	fill(pages, 2 * POOL, NOISE(0x5ec));
	EXPECT_TRUE(holds(pages + 2 * POOL, 2 * POOL, ZEROES));
}

VM_TEST(recycled, frames_are_zeroed_for_a_write_and_for_a_pin)
{
	int fd = region_open();
	struct page *pages = map(fd, 2 * POOL, variant->kind);

	soil_the_frames();
	advise(fd, pages, POOL / 4, PIN);
	for (size_t i = POOL / 4; i < 2 * POOL; i++)
		pages[i].word[0] = 0;
	EXPECT_TRUE(holds(pages, 2 * POOL, ZEROES));
}

VM_TEST(recycled, frames_are_zeroed_for_a_stored_page_of_zeroes)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, POOL, variant->kind, ZEROES);

	page_out(fd, pages, POOL);
	soil_the_frames();
	EXPECT_TRUE(holds(pages, POOL, ZEROES));
}

static void become_user_with_access(uid_t user)
{
	must(chmod(VMPOLICY_DEVICE, 0666));
	become_user(user);
}

VM_FIXTURE_UNDOING(user, chmod(VMPOLICY_DEVICE, 0600));

VM_TEST(user, without_access_cannot_open_the_device)
{
	become_user(NOBODY);
	EXPECT_EQ(EACCES, error_of(vmpolicy_open()));
}

VM_TEST(user, cannot_read_or_change_anothers_region)
{
	int theirs = region_open(), fd;
	uint64_t id = stats_of(theirs).region;
	struct vmpolicy_scan cursor = { .region = id };
	struct vmpolicy_settings settings;
	struct vmpolicy_stats stats;
	struct vmpolicy_page page;

	become_user_with_access(NOBODY);
	fd = region_open();
	EXPECT_EQ(EPERM, error_of(vmpolicy_get_stats(fd, id, &stats)));
	EXPECT_EQ(EPERM, error_of(vmpolicy_get_settings(fd, id, &settings)));
	EXPECT_EQ(EPERM, error_of(vmpolicy_scan(fd, &cursor, &page, 1)));
	EXPECT_EQ(EPERM, try_setting(fd, LIMIT, .region = id, .limit = 16));
	EXPECT_EQ(EPERM, try_setting(fd, SUSPENDED, .region = id, .suspended = 1));
	EXPECT_EQ(EPERM, try_setting(fd, STORE_CAP, .region = id, .store_cap_bytes = 1));
	EXPECT_EQ(0, settings_of(theirs).limit);
	EXPECT_EQ(0, settings_of(theirs).suspended);
}

VM_TEST(user, and_root_can_change_the_users_region_by_id)
{
	int fd = region_open();
	struct steps *steps = steps_new();
	uint64_t *id = shared_memory(sizeof(*id));
	pid_t child = child_fork();

	if (!child) {
		become_user_with_access(NOBODY);
		fd = region_open();
		*id = stats_of(fd).region;
		set_setting(region_open(), LIMIT, .region = *id, .limit = 100);
		step_announce(steps, 1);
		step_await(steps, 2);
		_exit(settings_of(fd).limit != 200);
	}
	step_await(steps, 1);
	EXPECT_STREQ("65534", region_cell(*id, "uid"));
	EXPECT_STREQ("100", region_cell(*id, "limit"));
	set_setting(fd, LIMIT, .region = *id, .limit = 200);
	step_announce(steps, 2);
	EXPECT_EQ(0, child_wait(child));
}

VM_TEST(user, cannot_take_more_than_a_share)
{
	int fd;

	become_user_with_access(NOBODY);
	fd = region_open();
	EXPECT_EQ(EACCES, try_parameter("pool_size", "1G"));
	EXPECT_EQ(EACCES, try_parameter("store_size", "1G"));
	EXPECT_EQ(EACCES, error_of(write_file(DEBUGFS_DIR "/fail_restores", "1")));
	EXPECT_EQ(EPERM, try_setting(fd, MINIMUM, .minimum = 100));
	EXPECT_EQ(EPERM, try_setting(fd, PRIORITY, .priority = 1));
	EXPECT_EQ(0, try_setting(fd, PRIORITY, .priority = -1));
}

VM_TEST(user, cannot_pin_past_rlimit_memlock)
{
	struct page *first, *second;
	int fd;

	must(setrlimit(RLIMIT_MEMLOCK, &(struct rlimit){ BYTES(8), BYTES(8) }));
	become_user_with_access(NOBODY);
	fd = region_open();
	first = map(fd, 9, MAP_PRIVATE);
	second = map(region_open(), 8, MAP_SHARED);
	EXPECT_EQ(0, try_advice(fd, first, 8, PIN));
	EXPECT_EQ(ENOMEM, try_advice(fd, first + 8, 1, PIN));
	/* A second region is no way round it. */
	EXPECT_EQ(ENOMEM, try_advice(fd, second, 1, PIN));

	advise(fd, first, 4, UNPIN);
	unmap(first + 4, 4);
	EXPECT_EQ(0, try_advice(fd, second, 8, PIN));
	EXPECT_EQ(8, counter("pinned_pages"));
}

/* On x86-64 and on arm64, the top 12 bits of a kernel address are all set. */
static bool has_a_kernel_address(const void *data, size_t bytes)
{
	for (const uint64_t *word = data; bytes >= sizeof(*word); bytes -= sizeof(*word), word++)
		if (*word >> 52 == 0xfff && ~*word >> 20)
			return true;
	return false;
}

VM_TEST(user, learns_no_kernel_address)
{
	static const char *const files[] = { "stat", "regions" };
	struct vmpolicy_settings settings;
	struct vmpolicy_page states[8];
	struct vmpolicy_stats stats;
	struct page *pages;
	int fd;

	become_user_with_access(NOBODY);
	fd = region_open();
	pages = map_filled(fd, 8, MAP_PRIVATE, TEXT(1));
	page_out(fd, pages, 4);
	stats = stats_of(fd);
	settings = settings_of(fd);
	must(vmpolicy_page_states(fd, pages, BYTES(8), states));
	EXPECT_FALSE(has_a_kernel_address(&stats, sizeof(stats)));
	EXPECT_FALSE(has_a_kernel_address(&settings, sizeof(settings)));
	EXPECT_FALSE(has_a_kernel_address(states, sizeof(states)));
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		char *text = read_file("/proc/vmpolicy/%s", files[i]);

		ASSERT_NE(NULL, text);
		EXPECT_EQ(NULL, strstr(text, "ffff"));
		/* The same digits in decimal. */
		EXPECT_EQ(NULL, strstr(text, " 18446"));
	}
}

VM_FIXTURE(read_only);

VM_TEST(read_only, descriptor_cannot_write)
{
	int fd = must(open(VMPOLICY_DEVICE, O_RDONLY));
	struct page *page = (void *)must(mmap(NULL, BYTES(1), PROT_READ, MAP_SHARED, fd, 0));
	int memory = must(open("/proc/self/mem", O_RDWR));

	EXPECT_EQ(EACCES, error_of(mmap(NULL, BYTES(1), READ_WRITE, MAP_SHARED, fd, 0)));
	EXPECT_EQ(EACCES, error_of(mprotect(page, BYTES(1), READ_WRITE)));
	EXPECT_EQ(SIGSEGV, signal_on_write(page));
	EXPECT_EQ(EIO, error_of(pwrite(memory, "x", 1, (off_t)page)));
	EXPECT_EQ(EBADF, try_setting(fd, LIMIT, .limit = 100));
	EXPECT_EQ(EACCES, try_advice(fd, page, 1, DISCARD));
	EXPECT_EQ(EACCES, try_advice(region_open(), page, 1, DISCARD));
	EXPECT_TRUE(holds(page, 1, ZEROES));
}

VM_TEST(read_only, descriptor_is_not_made_writable_by_a_private_mapping)
{
	int fd = must(open(VMPOLICY_DEVICE, O_RDONLY)), reopened;
	struct page *shared = (void *)must(mmap(NULL, BYTES(4), PROT_READ, MAP_SHARED, fd, 0));
	struct page *private;

	/* Root has handed the descriptor on. */
	become_user(NOBODY);
	private = map_filled(fd, 4, MAP_PRIVATE, TEXT(1));
	EXPECT_TRUE(holds(shared, 4, ZEROES));
	reopened = must(vmpolicy_reopen(fd, private));
	EXPECT_EQ(EBADF, try_setting(reopened, SUSPENDED, .suspended = 1));
}

VM_FIXTURE(name);

VM_TEST(name, of_a_process_cannot_forge_a_row)
{
	static const char name[] = "a b\n9 9\t\\040\x1b\xff";
	char *text;
	int fd;

	must(prctl(PR_SET_NAME, name));
	fd = region_open();
	map_filled(fd, 1, MAP_PRIVATE, TEXT(1));
	text = read_file("/proc/vmpolicy/regions");
	EXPECT_EQ(2, count_occurrences(text, "\n"));
	EXPECT_NE(NULL, strstr(text, " a\\040b\\0129\\0409\\011\\134040\\033\\377\n"));
	EXPECT_STREQ(name, region_cell(stats_of(fd).region, "comm"));
}

VM_TEST_MAIN
