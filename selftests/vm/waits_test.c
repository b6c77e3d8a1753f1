// SPDX-License-Identifier: GPL-2.0
// selftest: smp each-kernel
/* A task that faults, or waits in a suspended region, can be killed, stopped and frozen. */
#include <sys/stat.h>

#include "lib/harness.h"

#define SECOND_CPU	"/sys/devices/system/cpu/cpu1/online"
#define POOL		64

/* A worker that faults all the time, or else waits for its suspended region. */
static struct worker *start_waiting(bool suspended)
{
	struct worker *worker;

	set_pool_frames(POOL);
	worker = worker_start(.pages = 2 * POOL, .hot = 2 * POOL, .writes = true);
	if (suspended) {
		set_setting(worker->fd, SUSPENDED, .suspended = 1);
		if (!eventually(!stats_of(worker->fd).resident && task_state(worker->pid) != 'R'))
			die("the worker is not suspended");
	}
	return worker;
}

static bool others_can_fault(void)
{
	return worker_stop(worker_start(.pages = 2 * POOL));
}

static bool runs_again(struct worker *worker)
{
	set_setting(worker->fd, SUSPENDED, .suspended = 0);
	return worker_advances(worker, 2) && worker_stop(worker);
}

VM_FIXTURE_UNDOING(task, cgroup_remove());

FIXTURE_VARIANT(task) {
	bool suspended;
};

FIXTURE_VARIANT_ADD(task, faulting) { .suspended = false };
FIXTURE_VARIANT_ADD(task, suspended) { .suspended = true };

VM_TEST(task, dies_when_killed)
{
	EXPECT_TRUE(child_dies_when_killed(start_waiting(variant->suspended)->pid));
}

VM_TEST(task, dies_of_sigterm)
{
	struct worker *worker = start_waiting(variant->suspended);

	must(kill(worker->pid, SIGTERM));
	EXPECT_EQ(-SIGTERM, child_wait(worker->pid));
}

VM_TEST(task, stops_and_goes_on)
{
	struct worker *worker = start_waiting(variant->suspended);

	must(kill(worker->pid, SIGSTOP));
	ASSERT_TRUE(eventually(task_state(worker->pid) == 'T'));
	EXPECT_TRUE(others_can_fault());
	must(kill(worker->pid, SIGCONT));
	EXPECT_TRUE(runs_again(worker));
}

VM_TEST(task, freezes_and_thaws)
{
	struct worker *worker = start_waiting(variant->suspended);

	if (access("/sys/fs/cgroup/cgroup.controllers", F_OK))
		SKIP(return, "cgroup2 is not mounted at /sys/fs/cgroup");
	must(mkdir(CGROUP, 0755));
	cgroup_join(worker->pid);
	must(write_file(CGROUP "/cgroup.freeze", "1"));
	ASSERT_TRUE(eventually(number_in_file(CGROUP "/cgroup.events", "frozen")));
	EXPECT_TRUE(others_can_fault());
	must(write_file(CGROUP "/cgroup.freeze", "0"));
	EXPECT_TRUE(runs_again(worker));
}

VM_TEST(task, advances_only_while_it_is_not_suspended)
{
	struct worker *worker = start_waiting(variant->suspended);
	size_t laps = worker->laps;

	/* Many turns pass meanwhile, and a region that its user holds gets none. */
	set_parameters("turn_ms=10");
	EXPECT_TRUE(others_can_fault());
	if (variant->suspended)
		EXPECT_EQ(laps, worker->laps);
	EXPECT_TRUE(runs_again(worker));
}

VM_TEST(task, does_not_block_readers_of_its_maps)
{
	struct worker *worker = start_waiting(variant->suspended);

	EXPECT_NE(NULL, strstr(read_file("/proc/%d/smaps", worker->pid), "vmpolicy"));
	EXPECT_TRUE(runs_again(worker));
}

VM_FIXTURE(suspended);

/* The calls that wait with the process's mmap_lock in play, or from inside the kernel. */
enum call { READ, POPULATE, PIN, WILL_NEED, FORK, CALLS };

static void make_call(enum call call, int fd, struct page *pages)
{
	switch (call) {
	case READ:
		must(read(must(open("/dev/zero", O_RDONLY)), pages, BYTES(1)));
		break;
	case POPULATE:
		map(fd, 8, MAP_PRIVATE | MAP_POPULATE);
		break;
	case PIN:
		try_advice(fd, pages, 8, PIN);
		break;
	case WILL_NEED:
		try_advice(fd, pages, 8, WILLNEED);
		break;
	default:
		if (!child_fork())
			peek(pages);
	}
}

VM_TEST(suspended, system_calls_are_killable)
{
	for (enum call call = 0; call < CALLS; call++) {
		struct steps *steps = steps_new();
		pid_t child = child_fork();

		if (!child) {
			int fd = region_open();
			struct page *pages = map_filled(fd, 8, MAP_PRIVATE, TEXT(1));

			set_setting(fd, SUSPENDED, .suspended = 1);
			ASSERT_TRUE(eventually(!stats_of(fd).resident));
			step_announce(steps, 1);
			make_call(call, fd, pages);
			sleep_for_ever();
		}
		step_await(steps, 1);
		ASSERT_TRUE(eventually(task_state(child) != 'R'));
		ASSERT_TRUE(child_dies_when_killed(child));
		ASSERT_TRUE(everything_is_released());
	}
}

static _Atomic pid_t reader;

static void *read_first_page(void *pages)
{
	reader = gettid();
	return holds(pages, 1, TEXT(1)) ? pages : NULL;
}

static void ignore(int number)
{
	(void)number;
}

VM_TEST(suspended, thread_leaves_the_others_free_to_map_and_resume_it)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, 8, MAP_PRIVATE, TEXT(1));
	pthread_t thread;

	set_setting(fd, SUSPENDED, .suspended = 1);
	ASSERT_TRUE(eventually(!stats_of(fd).resident));
	thread = thread_start(read_first_page, pages);
	ASSERT_TRUE(eventually(reader && task_state(reader) == 'S'));
	signal(SIGUSR1, ignore);
	pthread_kill(thread, SIGUSR1);
	unmap(map_anonymous(1), 1);
	unmap(pages + 4, 4);
	EXPECT_EQ(EBUSY, pthread_tryjoin_np(thread, NULL));

	set_setting(fd, SUSPENDED, .suspended = 0);
	EXPECT_NE(NULL, thread_join(thread));
}

STEPPED_FIXTURE(late_page);

/* A fault that was under way when the region was suspended leaves such a page too. */
VM_TEST(late_page, that_a_system_call_brought_in_goes_at_the_next_tick)
{
	int fd = region_open();
	struct page *pages = map_filled(fd, 8, MAP_PRIVATE, TEXT(1));

	set_setting(fd, SUSPENDED, .suspended = 1);
	finish_background_work();
	ASSERT_EQ(0, stats_of(fd).resident);
	make_call(READ, fd, pages);
	ASSERT_EQ(1, stats_of(fd).resident);
	sleep_regions(tick_ms());
	EXPECT_EQ(0, stats_of(fd).resident);

	set_setting(fd, SUSPENDED, .suspended = 0);
	finish_background_work();
	EXPECT_TRUE(holds(pages, 1, ZEROES));
}

VM_FIXTURE_UNDOING(cpu, write_file(SECOND_CPU, "1"));

VM_TEST(cpu, is_unplugged_under_load)
{
	struct mixer *mixer;

	if (access(SECOND_CPU, W_OK))
		SKIP(return, "there is no second CPU to unplug");
	set_pool_frames(POOL);
	set_parameters("tick_ms=5");
	mixer = mixer_start(map(region_open(), 2 * POOL, MAP_PRIVATE), 2 * POOL, 4);
	for (int round = 0; round < 2; round++) {
		must(write_file(SECOND_CPU, "0"));
		/* The CPU comes back to a compressor that was set up without it. */
		set_parameters("compressor=%s", compressors[round + 1]);
		mixer_await(mixer, scaled(200));
		must(write_file(SECOND_CPU, "1"));
		mixer_await(mixer, scaled(400));
	}
	EXPECT_TRUE(mixer_stop(mixer));
}

VM_TEST_MAIN
