// SPDX-License-Identifier: GPL-2.0
// selftest: smp
/* A region and those forked from it are counted, set and bounded as one. */
#include <sys/stat.h>

#include "lib/harness.h"

#define COUNT		128
#define RAM_PAGES	512
#define BUDGET		BYTES(RAM_PAGES)

/* Forks a child that does @work and then sleeps. */
#define fork_and_stay(work) ({			\
	struct steps *done = steps_new();	\
	pid_t forked = child_fork();		\
						\
	if (!forked) {				\
		work;				\
		step_announce(done, 1);		\
		sleep_for_ever();		\
	}					\
	step_await(done, 1);			\
	forked;					\
})

static int open_as_run_does(void)
{
	int fd = region_open();

	set_setting(fd, OVERFLOW, .overflow = VMPOLICY_OVERFLOW_SYSTEM);
	set_setting(fd, FRUGAL, .frugal = 1);
	return fd;
}

static uint64_t service_cell(uint64_t id, const char *column)
{
	struct vmpolicy_table table;

	must(vmpolicy_read_services(&table));
	for (size_t row = 0; row < table.rows; row++)
		if (vmpolicy_table_number(&table, row, "id") == id)
			return vmpolicy_table_number(&table, row, column);
	die("there is no service %lu", id);
}

STEPPED_FIXTURE_UNDOING(service, chmod(VMPOLICY_DEVICE, 0600));

VM_TEST(service, counts_a_shared_page_once_and_keeps_the_events_of_the_dead)
{
	int fd = region_open();
	uint64_t id = stats_of(fd).region;
	struct page *pages;
	pid_t child;

	set_parameters("allocation=none");
	pages = map_filled(fd, COUNT, MAP_PRIVATE, TEXT(1));
	fork_and_stay(touch(pages, COUNT));
	child = fork_and_stay(fill(pages, COUNT / 2, TEXT(2));
			      map_filled(fd, 10, MAP_PRIVATE, TEXT(3)));
	EXPECT_EQ(3, service_of(fd).regions);
	EXPECT_EQ(COUNT + COUNT / 2 + 10, service_of(fd).total.touched);
	EXPECT_EQ(counter("total_bytes"), service_of(fd).used_bytes);
	EXPECT_EQ(counter("total_bytes"), service_cell(id, "used_bytes"));
	EXPECT_EQ(getpid(), service_cell(id, "pid"));

	EXPECT_TRUE(child_dies_when_killed(child));
	EXPECT_EQ(2, service_cell(id, "regions"));
	EXPECT_EQ(COUNT, service_cell(id, "touched"));
	EXPECT_EQ(COUNT + 10, service_cell(id, "faults_zero"));
	EXPECT_EQ(COUNT + COUNT / 2 + 10, service_of(fd).total.peak_touched);
}

VM_TEST(service, is_found_and_set_by_its_origin_after_that_has_gone)
{
	int fd = region_open(), other = region_open();
	struct page *pages = map_filled(fd, COUNT, MAP_PRIVATE, TEXT(1));
	struct vmpolicy_settings settings = {
		.region = stats_of(fd).region,
		.mask = VMPOLICY_SET_LIMIT | VMPOLICY_SET_POLICY,
		.limit = 32,
		.policy = "fifo",
	};
	struct vmpolicy_service service;
	pid_t first;

	set_parameters("allocation=none");
	close(fd);
	first = fork_and_stay(fill(pages, COUNT, TEXT(2)));
	fork_and_stay(fill(pages, COUNT, TEXT(3)));
	unmap(pages, COUNT);
	ASSERT_EQ(NULL, region_cell(settings.region, "id"));

	must(vmpolicy_set_service(other, &settings));
	must(vmpolicy_get_service(other, settings.region, &service));
	EXPECT_EQ(2 * 32, service.total.resident);
	EXPECT_EQ(first, service.total.pid);
	EXPECT_STREQ("fifo", region_cell(settings.region + 3, "policy"));
	EXPECT_EQ(0, settings_of(other).limit);
	EXPECT_EQ(ESRCH, error_of(vmpolicy_get_service(other, settings.region + 9, &service)));
}

VM_TEST(service, is_not_set_by_a_user_who_owns_only_a_fork_of_it)
{
	int fd = region_open();
	pid_t child;

	must(chmod(VMPOLICY_DEVICE, 0666));
	map_filled(fd, 1, MAP_PRIVATE, TEXT(1));
	child = child_fork();
	if (!child) {
		become_user(NOBODY);
		child = child_fork();
		if (!child) {
			struct vmpolicy_settings all = { .region = private_stats_of(fd).region };
			int own = region_open();

			EXPECT_EQ(0, try_setting(own, LIMIT, .region = all.region, .limit = 64));
			EXPECT_EQ(EPERM, try_setting(own, RAM, .region = all.region));
			EXPECT_EQ(EPERM, error_of(vmpolicy_set_service(own, &all)));
			_exit(0);
		}
		_exit(child_wait(child));
	}
	EXPECT_EQ(0, child_wait(child));
}

STEPPED_FIXTURE(ram);

static bool stayed_within(int fd, uint64_t ram)
{
	uint64_t peak = service_of(fd).total.peak_bytes;

	if (peak > ram + ram / 20)
		note("the peak was %lu bytes, of %lu", peak, ram);
	return peak <= ram + ram / 20;
}

VM_TEST(ram, bounds_all_processes_together)
{
	int fd = open_as_run_does();
	struct page *pages;

	set_setting(fd, RAM, .ram_bytes = BUDGET);
	pages = map_filled(fd, RAM_PAGES / 2, MAP_PRIVATE, TEXT(1));
	for (int i = 2; i < 6; i++)
		fork_and_stay(fill(pages, RAM_PAGES / 2, TEXT(i));
			      EXPECT_TRUE(holds(pages, RAM_PAGES / 2, TEXT(i))));
	EXPECT_TRUE(holds(pages, RAM_PAGES / 2, TEXT(1)));
	EXPECT_TRUE(stayed_within(fd, BUDGET));
	EXPECT_EQ(0, events("pages_overflowed"));
}

VM_TEST(ram, gives_what_the_store_leaves_to_the_process_that_runs)
{
	int fd = open_as_run_does();
	struct job *job;

	set_setting(fd, RAM, .ram_bytes = BUDGET);
	set_parameters("idle_ms=3000");
	map_filled(fd, 1, MAP_PRIVATE, TEXT(1));
	fork_and_stay(map_filled(fd, RAM_PAGES, MAP_PRIVATE, TEXT(2)));
	job = job_start(.fd = fd, .pages = RAM_PAGES / 2, .hot = RAM_PAGES / 2, .shuffled = true);
	run_jobs(5000);
	mark_events();
	run_jobs(500);
	EXPECT_EQ(0, events("faults_major"));
	EXPECT_TRUE(stayed_within(fd, BUDGET));
	EXPECT_TRUE(job_stop(job));
}

VM_TEST(ram, evicts_nothing_while_there_is_room_in_it)
{
	int fd = open_as_run_does();

	set_setting(fd, RAM, .ram_bytes = BUDGET);
	map_filled(fd, RAM_PAGES / 2, MAP_PRIVATE, TEXT(1));
	run_region(fd, 5000);
	EXPECT_EQ(0, stats_of(fd).wss);
	EXPECT_EQ(0, events("evictions"));
}

VM_TEST(ram, overflows_what_cannot_fit_and_keeps_frames_to_run)
{
	int fd = open_as_run_does();
	struct page *pages;

	set_setting(fd, RAM, .ram_bytes = BUDGET);
	pages = map_filled(fd, 3 * RAM_PAGES, MAP_PRIVATE, NOISE(1));
	EXPECT_TRUE(holds(pages, 3 * RAM_PAGES, NOISE(1)));
	EXPECT_LE(service_of(fd).used_bytes, BUDGET + BUDGET / 20);
	EXPECT_GE(service_of(fd).total.resident, RAM_PAGES / 16);
	EXPECT_GE(service_of(fd).total.overflow_pages, 2 * RAM_PAGES - RAM_PAGES / 20);
}

VM_TEST(ram, refuses_growth_in_a_service_that_does_not_overflow)
{
	int fd = region_open();
	struct page *pages = map(fd, 2 * RAM_PAGES, MAP_PRIVATE);
	size_t written;

	set_setting(fd, RAM, .ram_bytes = BUDGET);
	written = fill_until_sigbus(pages, 2 * RAM_PAGES, NOISE(1));
	EXPECT_GT(written, RAM_PAGES * 3 / 4);
	EXPECT_TRUE(stayed_within(fd, BUDGET));
	EXPECT_EQ(1, events("refused_store_cap"));
	EXPECT_TRUE(holds(pages, written, NOISE(1)));
}

VM_TEST(ram, holds_at_once_when_it_is_lowered_under_the_store)
{
	int fd = open_as_run_does();
	struct page *pages = map_filled(fd, 2 * RAM_PAGES, MAP_PRIVATE, NOISE(1));

	page_out(fd, pages, RAM_PAGES * 3 / 2);
	fork_and_stay(touch(pages, COUNT));
	set_setting(fd, RAM, .ram_bytes = BUDGET);
	EXPECT_LE(service_of(fd).used_bytes, BUDGET);
	EXPECT_TRUE(holds(pages, 2 * RAM_PAGES, NOISE(1)));
}

STEPPED_FIXTURE(frugal);

FIXTURE_VARIANT(frugal) {
	size_t random_words;
};

FIXTURE_VARIANT_ADD(frugal, incompressible) { PAGE_WORDS };
FIXTURE_VARIANT_ADD(frugal, barely_compressible) { PAGE_WORDS * 7 / 8 };

VM_TEST(frugal, takes_no_more_than_ordinary_memory)
{
	const size_t count = 1024;
	int fd = open_as_run_does();
	struct page *pages = map(fd, count, MAP_PRIVATE);
	uint64_t random = 1;

	set_setting(fd, LIMIT, .limit = count * 7 / 8);
	for (size_t i = 0; i < count; i++)
		for (size_t word = 0; word < variant->random_words; word++)
			pages[i].word[word] = random_next(&random);
	for (int lap = 0; lap < 3; lap++) {
		touch(pages, count);
		run_region(fd, tick_ms());
	}
	EXPECT_GT(events("pages_restored"), count / 8);
	EXPECT_TRUE(stayed_within(fd, BYTES(count)));
}

STEPPED_FIXTURE(anonymous);

static struct page *map_new_shared(int fd, size_t count)
{
	return (void *)must(mmap(NULL, BYTES(count), READ_WRITE, MAP_SHARED, fd,
				 VMPOLICY_OFFSET_OF_ORIGIN(stats_of(fd).origin)));
}

VM_TEST(anonymous, shared_memory_is_new_each_time_and_lasts_while_any_of_it_is_mapped)
{
	int fd = region_open();
	struct page *first = map_new_shared(fd, COUNT), *second = map_new_shared(fd, COUNT);
	pid_t child = fork_and_stay(fill(first, COUNT, MIXED(1)));

	EXPECT_TRUE(holds_for_good(fd, first, COUNT, MIXED(1)));
	EXPECT_TRUE(holds(second, COUNT, ZEROES));
	EXPECT_TRUE(holds(map(fd, COUNT, MAP_SHARED), 1, ZEROES));
	unmap(second, COUNT);
	unmap(first, COUNT);
	EXPECT_EQ(2 * COUNT + 1, stats_of(fd).touched);
	EXPECT_TRUE(child_dies_when_killed(child));
	EXPECT_EQ(1, stats_of(fd).touched);
}

/* Each expectation holds for the kernel's shmem too. */
static void behaves_as_shmem(struct __test_metadata *_metadata, struct page *pages)
{
	struct page *view;

	fill(pages, COUNT, TEXT(1));
	must(madvise(pages, BYTES(COUNT), MADV_DONTNEED));
	must(madvise(pages + 1, BYTES(2), MADV_REMOVE));
	EXPECT_EQ(EINVAL, error_of(madvise(pages, BYTES(1), MADV_FREE)));
	EXPECT_EQ(0, error_of(msync(pages, BYTES(COUNT), MS_SYNC)));

	view = (void *)must(mremap(pages, 0, BYTES(COUNT + 1), MREMAP_MAYMOVE));
	EXPECT_TRUE(holds(view, 1, TEXT(1)));
	EXPECT_TRUE(holds(view + 1, 2, ZEROES));
	EXPECT_TRUE(holds(view + 3, COUNT - 3, TEXT(1) + 3));
	EXPECT_EQ(SIGBUS, signal_on_read(view + COUNT));
	EXPECT_EQ(0, error_of(mprotect(view, BYTES(1), PROT_READ | PROT_EXEC)));
}

VM_TEST(anonymous, shared_memory_follows_the_kernel_s)
{
	behaves_as_shmem(_metadata, shared_memory(BYTES(COUNT)));
	behaves_as_shmem(_metadata, map_new_shared(region_open(), COUNT));
}

VM_TEST(anonymous, shared_memory_is_refused_for_a_foreign_origin_or_past_the_commit_limit)
{
	int fd = region_open();
	uint64_t origin = stats_of(fd).origin;

	EXPECT_EQ(ESRCH, error_of(mmap(NULL, BYTES(1), READ_WRITE, MAP_SHARED, region_open(),
				       VMPOLICY_OFFSET_OF_ORIGIN(origin))));
	EXPECT_EQ(ENOMEM, error_of(mmap(NULL, TIB, READ_WRITE, MAP_SHARED, fd,
					VMPOLICY_OFFSET_OF_ORIGIN(origin))));
}

VM_TEST_MAIN
