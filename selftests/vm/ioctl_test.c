// SPDX-License-Identifier: GPL-2.0
/* Settings, the rules for sized structs, and seeded random input. */
#include <sys/ioctl.h>

#include "lib/harness.h"

#define COUNT 64

static const unsigned long commands[] = {
	VMPOLICY_IOC_GET_STATS, VMPOLICY_IOC_GET_SETTINGS, VMPOLICY_IOC_SET_SETTINGS,
	VMPOLICY_IOC_ADVISE, VMPOLICY_IOC_PAGE_STATES, VMPOLICY_IOC_SCAN, VMPOLICY_IOC_REOPEN,
	VMPOLICY_IOC_MADVISE, VMPOLICY_IOC_GET_SERVICE, VMPOLICY_IOC_SET_SERVICE,
};

static unsigned long with_size(unsigned long command, size_t size)
{
	return _IOC(_IOC_DIR(command), _IOC_TYPE(command), _IOC_NR(command), size);
}

VM_FIXTURE(settings);

VM_TEST(settings, start_at_their_defaults_and_read_back_as_set)
{
	int fd = region_open();
	struct vmpolicy_settings got = settings_of(fd), wanted = {
		.region = stats_of(fd).region, .policy = "wsclock", .tau_ms = VMPOLICY_INHERIT,
		.batch = VMPOLICY_INHERIT, .prefetch = VMPOLICY_INHERIT,
	};

	got.mask = 0;
	EXPECT_EQ(0, memcmp(&wanted, &got, sizeof(got)));

	wanted = (struct vmpolicy_settings){
		.region = wanted.region, .mask = VMPOLICY_SET_ALL, .priority = -7, .policy = "nfu",
		.limit = 300, .minimum = 40, .store_cap_bytes = MIB, .tau_ms = 77, .batch = 5,
		.prefetch = 3, .suspended = 1, .overflow = VMPOLICY_OVERFLOW_SYSTEM,
		.slowdown_ppm = 25000,
	};
	must(vmpolicy_set_settings(fd, &wanted));
	got = settings_of(fd);
	got.mask = wanted.mask;
	EXPECT_EQ(0, memcmp(&wanted, &got, sizeof(got)));

	set_setting(fd, BATCH, .batch = 6, .limit = 1);
	EXPECT_EQ(6, settings_of(fd).batch);
	EXPECT_EQ(300, settings_of(fd).limit);
}

VM_TEST(settings, change_all_or_none)
{
	const struct vmpolicy_settings bad[] = {
		{ .mask = VMPOLICY_SET_POLICY, .policy = "lru" },
		{ .mask = VMPOLICY_SET_POLICY, .policy = { [0 ... VMPOLICY_NAME_LEN - 1] = 'w' } },
		{ .mask = VMPOLICY_SET_PRIORITY, .priority = VMPOLICY_PRIORITY_MAX + 1 },
		{ .mask = VMPOLICY_SET_PRIORITY, .priority = INT32_MIN },
		{ .mask = VMPOLICY_SET_TAU, .tau_ms = 0 },
		{ .mask = VMPOLICY_SET_BATCH, .batch = 0 },
		{ .mask = VMPOLICY_SET_BATCH, .batch = 65 },
		{ .mask = VMPOLICY_SET_PREFETCH, .prefetch = 65 },
		{ .mask = VMPOLICY_SET_SUSPENDED, .suspended = 2 },
		{ .mask = VMPOLICY_SET_OVERFLOW, .overflow = VMPOLICY_OVERFLOW_SYSTEM + 1 },
		{ .mask = VMPOLICY_SET_FRUGAL, .frugal = 2 },
		{ .mask = VMPOLICY_SET_RAM, .ram_bytes = VMPOLICY_MAX_BYTES + 1 },
		{ .mask = VMPOLICY_SET_ALL + 1 },
		{ .reserved[3] = 1 },
	};
	int fd = region_open();

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		struct vmpolicy_settings settings = bad[i];

		settings.mask |= VMPOLICY_SET_LIMIT;
		settings.limit = 100;
		EXPECT_EQ(EINVAL, error_of(vmpolicy_set_settings(fd, &settings)))
			TH_LOG("in case %zu", i);
		ASSERT_EQ(0, settings_of(fd).limit);
	}
}

VM_TEST(settings, of_a_region_that_is_gone_are_not_found)
{
	int fd = region_open(), gone = region_open();
	uint64_t id = stats_of(gone).region;
	struct vmpolicy_stats stats;

	close(gone);
	EXPECT_EQ(ESRCH, error_of(vmpolicy_get_stats(fd, id, &stats)));
	EXPECT_EQ(ESRCH, try_setting(fd, LIMIT, .region = id, .limit = 100));
}

VM_FIXTURE(argument);

/* Zeroes but for what a command needs to succeed. */
static uint64_t *good_argument(unsigned long command, struct page *page)
{
	static struct vmpolicy_page states[4 * COUNT];
	static uint64_t words[128];
	struct vmpolicy_scan scan = { .pages = (uintptr_t)states, .count = 1 };

	memset(words, 0, sizeof(words));
	if (command == VMPOLICY_IOC_ADVISE || command == VMPOLICY_IOC_PAGE_STATES ||
	    command == VMPOLICY_IOC_MADVISE) {
		words[0] = (uintptr_t)page;
		words[1] = BYTES(1);
	}
	if (command == VMPOLICY_IOC_PAGE_STATES)
		words[2] = (uintptr_t)states;
	if (command == VMPOLICY_IOC_SCAN)
		memcpy(words, &scan, sizeof(scan));
	if (command == VMPOLICY_IOC_MADVISE)
		words[2] = MADV_PAGEOUT;
	if (command == VMPOLICY_IOC_REOPEN)
		words[0] = (uintptr_t)page;
	return words;
}

VM_TEST(argument, may_grow_by_zeroes_only)
{
	int fd = region_open();
	struct page *page = map_filled(fd, 1, MAP_PRIVATE, TEXT(1));

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		unsigned long command = commands[i];
		size_t size = _IOC_SIZE(command), last = size / sizeof(uint64_t) - 1;
		uint64_t *words;

		EXPECT_EQ(0, error_of(ioctl(fd, command, good_argument(command, page))));
		words = good_argument(command, page);
		EXPECT_EQ(EINVAL, error_of(ioctl(fd, with_size(command, size - 8), words)));
		EXPECT_EQ(0, error_of(ioctl(fd, with_size(command, size + 64), words)));

		words = good_argument(command, page);
		words[last + 8] = 1;
		EXPECT_EQ(E2BIG, error_of(ioctl(fd, with_size(command, size + 64), words)));
		/* Every struct ends in a reserved field. */
		words[last] = 1;
		EXPECT_EQ(EINVAL, error_of(ioctl(fd, command, words)))
			TH_LOG("command %#lx", command);
		EXPECT_EQ(EFAULT, error_of(ioctl(fd, command, NULL)));
	}
}

VM_TEST(argument, out_of_range_is_refused)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, 1, MAP_PRIVATE, TEXT(1));
	uintptr_t address = (uintptr_t)pages, huge = (uintptr_t)map(fd, PAGES(TIB), MAP_SHARED);
	struct vmpolicy_advise advice[] = {
		{ .address = address, .length = 1, .advice = VMPOLICY_ADVISE_UNPIN + 1 },
		{ .address = address, .length = 1, .flags = 1 },
		{ .address = address, .length = VMPOLICY_MAX_BYTES + 1 },
		{ .address = address, .length = UINT64_MAX },
	};
	struct vmpolicy_page_states too_many = { huge, BYTES(VMPOLICY_MAX_ENTRIES + 1), huge, 0 };
	struct vmpolicy_page_states nowhere = { address, BYTES(1), 8, 0 };
	struct vmpolicy_scan scan = { .pages = 8, .count = 1 };

	for (size_t i = 0; i < ARRAY_SIZE(advice); i++)
		EXPECT_EQ(EINVAL, error_of(ioctl(fd, VMPOLICY_IOC_ADVISE, &advice[i])));
	EXPECT_EQ(EINVAL, error_of(ioctl(fd, VMPOLICY_IOC_PAGE_STATES, &too_many)));
	EXPECT_EQ(EFAULT, error_of(ioctl(fd, VMPOLICY_IOC_PAGE_STATES, &nowhere)));
	EXPECT_EQ(EFAULT, error_of(ioctl(fd, VMPOLICY_IOC_SCAN, &scan)));
	EXPECT_EQ(ENOTTY, error_of(ioctl(fd, _IO(VMPOLICY_IOC_TYPE, 0x7f), NULL)));
	EXPECT_EQ(ENOTTY, error_of(ioctl(fd, _IOWR(0xba, 0x40, struct vmpolicy_stats), NULL)));
}

VM_TEST(argument, may_be_a_tagged_address)
{
	int fd = region_open(), again;
	struct page *pages = map_filled(fd, 4, MAP_PRIVATE, TEXT(1));

	if (!HAS_TAGGED_ADDRESSES)
		SKIP(return, "only arm64 has tagged addresses");
	advise(fd, tagged(pages), 2, PAGEOUT);
	advise(fd, tagged(pages + 3), 1, DISCARD);
	EXPECT_EQ(2, count_in_state(fd, pages, 4, VMPOLICY_PAGE_STORED));
	EXPECT_EQ(2, count_in_state(fd, tagged(pages), 4, VMPOLICY_PAGE_STORED));
	EXPECT_EQ(PAGES((uintptr_t)pages), state_of(fd, tagged(pages)).index);
	again = must(vmpolicy_reopen(fd, tagged(pages)));
	EXPECT_EQ(private_stats_of(fd).region, stats_of(again).region);
	EXPECT_TRUE(holds(tagged(pages), 3, TEXT(1)));
	EXPECT_TRUE(holds(tagged(pages + 3), 1, ZEROES));
}

/* Mostly values that get past the first check. Any pointer to real memory is to `scratch`. */
static uint64_t random_word(uint64_t *random, struct page *scratch)
{
	static const uint64_t edges[] = {
		UINT64_MAX, UINT32_MAX, INT64_MAX, 1ULL << 63, VMPOLICY_MAX_BYTES, -BYTES(1),
		VMPOLICY_MAX_ENTRIES, 0xffffffff81000000, 1ULL << 47,
	};

	switch (random_below(random, 10)) {
	case 0:
	case 1:
		return (uintptr_t)(scratch + random_below(random, COUNT));
	case 2:
		return (uintptr_t)scratch + random_below(random, BYTES(COUNT));
	case 3:
		return random_below(random, 10);
	case 4:
		return BYTES(random_below(random, 2 * COUNT));
	case 5:
		return random_below(random, 512) << 32 | random_below(random, 512);
	case 6:
		return edges[random_below(random, ARRAY_SIZE(edges))];
	case 7:
		return random_next(random) | 1ULL << 62;
	default:
		return 0;
	}
}

static int make_random_call(int fd, uint64_t *random, struct page *scratch)
{
	static uint64_t words[1 << _IOC_SIZEBITS >> 3];
	unsigned long command = commands[random_below(random, ARRAY_SIZE(commands))];
	size_t known = _IOC_SIZE(command) / sizeof(*words);
	void *argument = words;
	int result;

	memset(words, 0, 1024);
	memcpy(words, good_argument(command, scratch), 64);
	for (size_t changes = random_below(random, 4); changes; changes--)
		words[random_below(random, known)] = random_word(random, scratch);
	switch (random_below(random, 16)) {
	case 0:
		command = with_size(command, random_below(random, 1 << _IOC_SIZEBITS));
		break;
	case 1:
		command = _IOC(random_below(random, 4), VMPOLICY_IOC_TYPE,
			       0x3c + random_below(random, 16), _IOC_SIZE(command));
		break;
	case 2:
		argument = (void *)random_word(random, scratch);
		break;
	}
	result = ioctl(fd, command, argument);
	if (result < 0)
		return errno;
	if (result > 0)
		close(result);
	/* Undo what would make the next fault wait for ever, or fail. */
	if (_IOC_NR(command) == _IOC_NR(VMPOLICY_IOC_SET_SETTINGS))
		set_setting(fd, SUSPENDED, .suspended = 0);
	return 0;
}

VM_TEST(argument, at_random_gets_a_documented_answer)
{
	static const int answers[] = {
		0, EINVAL, E2BIG, EFAULT, ENOTTY, ESRCH, ENOMEM, ENOSPC, ERANGE,
	};
	uint64_t random = number_from_environment("VMPOLICY_FUZZ_SEED", 1);
	size_t calls = number_from_environment("VMPOLICY_FUZZ_CALLS", scaled(20000)), worked = 0;
	struct page *scratch = map_anonymous(1024) + 1, *bystander;
	int fd = region_open();

	TH_LOG("VMPOLICY_FUZZ_SEED=%lu", random);
	must(mprotect(scratch - 1, BYTES(1024), PROT_NONE));
	map_at(scratch, fd, 0, COUNT / 2, MAP_PRIVATE | MAP_FIXED);
	map_at(scratch + COUNT / 2, fd, 0, COUNT / 2, MAP_SHARED | MAP_FIXED);
	bystander = map_filled(fd, COUNT, MAP_PRIVATE, MIXED(1));
	/* A long range for MADV_FREE may rightly reach it. */
	must(mlock(bystander, BYTES(COUNT)));
	while (calls--) {
		int error = make_random_call(fd, &random, scratch);
		size_t i = 0;

		while (i < ARRAY_SIZE(answers) && answers[i] != error)
			i++;
		ASSERT_LT(i, ARRAY_SIZE(answers))
			TH_LOG("%s, with %zu calls to go", strerror(error), calls);
		worked += !error;
		signal_on_write(scratch + random_below(&random, COUNT));
	}
	EXPECT_GT(worked, 0);
	advise(fd, scratch, COUNT, UNPIN);
	EXPECT_TRUE(holds(bystander, COUNT, MIXED(1)));
}

VM_TEST_MAIN
