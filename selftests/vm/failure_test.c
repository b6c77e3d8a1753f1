// SPDX-License-Identifier: GPL-2.0
// selftest: smp each-kernel
/* A failed decompression or allocation gives a clean error or a retry, and loses nothing. */
#include "lib/harness.h"

#define FAIL_RESTORES	DEBUGFS_DIR "/fail_restores"
#define FAIL_NTH	"/proc/thread-self/fail-nth"
#define COUNT		8

STEPPED_FIXTURE_UNDOING(restore, write_file(FAIL_RESTORES, "0"));
FOR_SHARED_AND_PRIVATE(restore);

VM_TEST(restore, that_fails_gives_sigbus_and_no_bytes)
{
	int fd = region_open(), file = must(memfd_create("file", 0));
	struct page *pages = map_filled(fd, COUNT, variant->kind, TEXT(1));

	set_parameters("prefetch=0");
	page_out(fd, pages, COUNT);
	must(write_file(FAIL_RESTORES, "2"));
	EXPECT_EQ(SIGBUS, signal_on_read(pages));
	EXPECT_EQ(SIGBUS, signal_on_write(pages + 1));
	EXPECT_EQ(2, events("refused_corrupt"));
	EXPECT_EQ(0, counter("resident_pages"));

	must(write_file(FAIL_RESTORES, "100"));
	EXPECT_EQ(EFAULT, error_of(write(file, pages + 2, BYTES(1))));
	EXPECT_NE(0, try_advice(fd, pages + 3, 1, PIN));
	must(write_file(FAIL_RESTORES, "0"));
	EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
}

VM_TEST(restore, that_fails_ahead_of_a_fault_maps_nothing)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, COUNT, variant->kind, TEXT(1));

	page_out(fd, pages, COUNT);
	must(write_file(FAIL_RESTORES, "3"));
	try_advice(fd, pages, COUNT, WILLNEED);
	must(write_file(FAIL_RESTORES, "0"));
	EXPECT_TRUE(holds(pages, COUNT, TEXT(1)));
}

VM_FIXTURE(poison);

VM_TEST(poison, costs_one_page_and_its_frame_is_not_reused)
{
	const size_t pool = 64, count = 4 * pool;
	struct page *pages;

	set_pool_frames(pool);
	pages = map_filled(region_open(), count, MAP_SHARED, TEXT(1));
	touch(pages, 1);
	/* The kernel marks the page, and then reports that it cannot recover it. */
	if (error_of(madvise(pages, BYTES(1), MADV_HWPOISON)) == EINVAL)
		SKIP(return, "this kernel has no CONFIG_MEMORY_FAILURE");
	for (int round = 0; round < 2; round++)
		EXPECT_TRUE(holds(pages + 1, count - 1, TEXT(1) + 1));
	must(madvise(pages, BYTES(1), MADV_DONTNEED));
	EXPECT_EQ(SIGBUS, signal_on_read(pages));
	EXPECT_EQ(1, events("refused_corrupt"));
}

static void set_injectors(const char *knob, const char *value)
{
	static const char *const injectors[] = { "failslab", "fail_page_alloc", "fail_usercopy" };
	char path[96];

	for (size_t i = 0; i < ARRAY_SIZE(injectors); i++) {
		snprintf(path, sizeof(path), "/sys/kernel/debug/%s/%s", injectors[i], knob);
		if (write_file(path, "%s", value) && errno != ENOENT)
			die("%s: %m", path);
	}
}

/* From now on, only calls that come from the module's code can be made to fail. */
static bool aim_at_the_module(void)
{
	char *line = strstr(read_file("/proc/modules") ?: "", "vmpolicy "), text[32];
	unsigned long start, size;

	if (access("/sys/kernel/debug/failslab/require-start", F_OK))
		return false;
	if (!line || sscanf(line, "vmpolicy %lu %*s %*s %*s %lx", &size, &start) != 2 || !start)
		die("/proc/modules does not give the module's address");
	snprintf(text, sizeof(text), "%#lx", start);
	set_injectors("require-start", text);
	snprintf(text, sizeof(text), "%#lx", start + size);
	set_injectors("require-end", text);
	set_injectors("verbose", "0");
	set_injectors("times", "-1");
	set_injectors("ignore-gfp-wait", "N");
	set_injectors("ignore-gfp-highmem", "N");
	set_injectors("min-order", "0");
	return true;
}

/* Only one call fails, so the second try must work. */
#define with_a_retry(call) ({						\
	long first_try = (long)(call);					\
	if (first_try == -1 && errno != ENOMEM && errno != EFAULT)	\
		die("%s: %m", #call);					\
	first_try == -1 ? must(call) : first_try;			\
})

#define advise_with_a_retry(fd, pages, count, advice) \
	with_a_retry(vmpolicy_advise(fd, pages, BYTES(count), VMPOLICY_ADVISE_##advice))

static void require(const struct page *pages, size_t count, uint64_t tag)
{
	if (!holds(pages, count, tag))
		die("a failed allocation lost a page");
}

static struct page *map_with_a_retry(int fd, int kind)
{
	struct page *pages;

	pages = (void *)with_a_retry(mmap(NULL, BYTES(COUNT), READ_WRITE, kind, fd, 0));
	fill(pages, 2, TEXT(1));
	return pages;
}

static void page_in_and_out(int fd)
{
	struct page *pages = map_with_a_retry(fd, MAP_SHARED);

	fill(pages + 2, 1, NOISE(1));
	advise_with_a_retry(fd, pages, COUNT, PAGEOUT);
	advise_with_a_retry(fd, pages, 1, WILLNEED);
	advise_with_a_retry(fd, pages + 2, 2, PIN);
	require(pages, 2, TEXT(1));
	require(pages + 2, 1, NOISE(1));
}

/* The second page needs several new levels in the page map at once. */
static void touch_far_apart(int fd)
{
	size_t count = PAGES(TIB);
	struct page *pages;

	pages = (void *)with_a_retry(mmap(NULL, BYTES(count), READ_WRITE, MAP_SHARED, fd, 0));
	fill(pages, 1, TEXT(1));
	fill(pages + count - 1, 1, TEXT(2));
	require(pages, 1, TEXT(1));
}

/* Nothing tries the failed insertion again. */
static void move_far_away(int fd)
{
	struct page *pages = map_with_a_retry(fd, MAP_PRIVATE), *far = (struct page *)TIB;

	if (mremap(pages, BYTES(2), BYTES(2), MREMAP_MAYMOVE | MREMAP_FIXED, far) == far)
		pages = far;
	require(pages, 2, TEXT(1));
}

static void split_and_move(int fd)
{
	struct page *pages = map_with_a_retry(fd, MAP_PRIVATE), *moved = map_anonymous(1);

	with_a_retry(mprotect(pages + 1, BYTES(1), PROT_READ));
	with_a_retry(mremap(pages, BYTES(1), BYTES(1), MREMAP_MAYMOVE | MREMAP_FIXED, moved));
	require(moved, 1, TEXT(1));
	require(pages + 1, 1, TEXT(1) + 1);
}

static void fork_a_child(int fd)
{
	struct page *pages = map_with_a_retry(fd, MAP_PRIVATE);
	pid_t child = with_a_retry(fork());

	if (!child) {
		for (size_t i = 0; i < 2; i++)
			if (signal_on_read(pages + i) != SIGBUS)
				require(pages + i, 1, TEXT(1) + i);
		fill_until_sigbus(pages, 2, TEXT(2));
		_exit(0);
	}
	if (child_wait(child))
		die("the child saw wrong data");
	require(pages, 2, TEXT(1));
}

static void ask_and_set(int fd)
{
	struct vmpolicy_settings settings = { .mask = VMPOLICY_SET_POLICY, .policy = "aging" };
	struct page *pages = map_with_a_retry(fd, MAP_PRIVATE);
	struct vmpolicy_page states[COUNT];
	struct vmpolicy_scan cursor = {};

	with_a_retry(vmpolicy_set_settings(fd, &settings));
	with_a_retry(vmpolicy_page_states(fd, pages, BYTES(COUNT), states));
	with_a_retry(vmpolicy_scan(fd, &cursor, states, COUNT));
	with_a_retry(vmpolicy_reopen(fd, pages));
	require(pages, 2, TEXT(1));
}

VM_FIXTURE(nth);

FIXTURE_VARIANT(nth) {
	void (*scenario)(int fd);
};

FIXTURE_VARIANT_ADD(nth, paging) { page_in_and_out };
FIXTURE_VARIANT_ADD(nth, sparse) { touch_far_apart };
FIXTURE_VARIANT_ADD(nth, failed_move) { move_far_away };
FIXTURE_VARIANT_ADD(nth, remapping) { split_and_move };
FIXTURE_VARIANT_ADD(nth, fork) { fork_a_child };
FIXTURE_VARIANT_ADD(nth, ioctls) { ask_and_set };

VM_TEST(nth, allocation_fails_for_every_n)
{
	enum { INJECTED, NOT_REACHED };
	int status = INJECTED, nth = 0;

	if (!aim_at_the_module())
		SKIP(return, "only the debug kernel has fault injection");
	while (status == INJECTED) {
		pid_t child;

		nth++;
		child = child_fork();
		if (!child) {
			must(write_file(FAIL_NTH, "%d", nth));
			variant->scenario(with_a_retry(vmpolicy_open()));
			_exit(number_in_file(FAIL_NTH, "") ? NOT_REACHED : INJECTED);
		}
		status = child_wait(child);
		ASSERT_TRUE(everything_is_released());
	}
	EXPECT_EQ(NOT_REACHED, status)
		TH_LOG("when call %d fails", nth);
	TH_LOG("%d calls failed in turn", nth - 1);
	EXPECT_GT(nth, 3);
}

VM_FIXTURE_UNDOING(random, set_injectors("probability", "0"));

VM_TEST(random, allocations_fail_in_faults_and_in_the_background)
{
	struct page *pages = map(region_open(), 256, MAP_PRIVATE);
	struct mixer *mixer;

	if (!aim_at_the_module())
		SKIP(return, "only the debug kernel has fault injection");
	set_pool_frames(96);
	set_parameters("tau_ms=20 tick_ms=5");
	set_injectors("times", "1000000");
	set_injectors("probability", "20");
	mixer = mixer_start(pages, 256, 2);
	for (int i = 1; i <= 3; i++) {
		/* This may fail, and must leave the old one working. */
		try_parameter("compressor", "%s", compressors[i % 3]);
		mixer_await(mixer, 200);
	}
	EXPECT_TRUE(mixer_stop(mixer));
	set_injectors("probability", "0");
	EXPECT_LT(number_in_file("/sys/kernel/debug/failslab/times", ""), 1000000);
	EXPECT_LT(number_in_file("/sys/kernel/debug/fail_page_alloc/times", ""), 1000000);
}

VM_TEST_MAIN
