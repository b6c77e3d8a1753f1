// SPDX-License-Identifier: GPL-2.0
// selftest: smp
/* Descriptors, threads and children of a program under `vmpolicy run`. */
#include <fcntl.h>
#include <pthread.h>
#include <spawn.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "lib/patient_harness.h"
#include "preloaded.h"

#define NOBODY		65534
#define THREADS		4
/* Past any number that the library picks in these tests. */
#define MANY_FILES	1100

static char *program;
static char *const no_environment[] = { NULL };

/* Behind the library's back. */
static void close_from(int first)
{
	syscall(SYS_close_range, first, ~0U, 0);
}

static bool maps_and_discards(void)
{
	char *memory = map_pages(4, ANONYMOUS);

	stamp(memory, 4, 1);
	return !madvise(memory, 4 * PAGE, MADV_DONTNEED) && is_zeroed(memory, 4);
}

TEST(both_sides_of_a_fork_keep_their_own_heap)
{
	const size_t pages = 2 * LIMIT_PAGES;
	char *heap = malloc(pages * PAGE);
	pid_t child;
	bool right;

	stamp(heap, pages, 1);
	child = fork();
	right = is_stamped(heap, pages, 1);
	for (size_t round = 0; round < 3; round++) {
		stamp(heap, pages, (child ? 10 : 20) + round);
		right &= is_stamped(heap, pages, (child ? 10 : 20) + round);
	}
	if (!child)
		_exit(!right || stats_at(heap).peak_resident > LIMIT_PAGES);
	EXPECT_EQ(0, end_of(child));
	EXPECT_TRUE(right);
	EXPECT_TRUE(is_stamped(heap, pages, 12));
}

TEST(lost_descriptor_is_recovered_out_of_the_way)
{
	uint64_t region = stats_at(map_pages(1, ANONYMOUS)).region;
	pid_t child;

	close_from(3);
	EXPECT_EQ(region, stats_at(map_pages(1, ANONYMOUS)).region);
	child = fork();
	if (!child) {
		close_from(0);
		if (!maps_and_discards() || !in_pool(map_pages(1, ANONYMOUS)))
			_exit(1);
		for (int fd = 0; fd < 8; fd++)
			if (open("/dev/null", O_RDONLY) != fd)
				_exit(2);
		_exit(0);
	}
	EXPECT_EQ(0, end_of(child));
}

TEST(every_descriptor_can_be_reused)
{
	int file = memfd_create("data", 0);
	uint64_t region = stats_at(map_pages(1, ANONYMOUS)).region;
	struct stat expected, found;
	struct rlimit limit;
	char *memory;

	ASSERT_EQ(0, setrlimit(RLIMIT_NOFILE, &(struct rlimit){ MANY_FILES, 2 * MANY_FILES }));
	ASSERT_EQ(0, fstat(file, &expected));
	for (int fd = 3; fd < MANY_FILES; fd++)
		ASSERT_EQ(fd, dup2(file, fd));

	memory = map_pages(1, ANONYMOUS);
	EXPECT_TRUE(maps_and_discards());
	getrlimit(RLIMIT_NOFILE, &limit);
	EXPECT_EQ(MANY_FILES, limit.rlim_cur);
	for (int fd = 3; fd < MANY_FILES; fd++) {
		ASSERT_EQ(0, fstat(fd, &found));
		ASSERT_EQ(expected.st_ino, found.st_ino);
		close(fd);
		ASSERT_EQ(-1, fcntl(fd, F_GETFD));
	}
	EXPECT_EQ(region, stats_at(memory).region);
}

TEST(another_region_is_not_mistaken_for_ours)
{
	uint64_t region = stats_at(map_pages(1, ANONYMOUS)).region;
	int other = vmpolicy_open();

	ASSERT_EQ(0, setrlimit(RLIMIT_NOFILE, &(struct rlimit){ MANY_FILES, 2 * MANY_FILES }));
	for (int fd = 16; fd < MANY_FILES; fd++)
		ASSERT_EQ(fd, dup2(other, fd));
	EXPECT_EQ(region, stats_at(map_pages(1, ANONYMOUS)).region);
}

TEST(daemon_that_drops_privileges_stays_in_the_pool)
{
	char *memory;

	for (int fd = 3; fd < MANY_FILES; fd++)
		close(fd);
	closefrom(3);
	ASSERT_EQ(0, seteuid(NOBODY));
	memory = map_pages(1, ANONYMOUS);
	ASSERT_EQ(0, seteuid(0));
	EXPECT_TRUE(in_pool(memory));
}

TEST(program_that_cannot_recover_still_gets_zeroes)
{
	char *old = map_pages(4, ANONYMOUS), *new;

	stamp(old, 4, 1);
	close_from(3);
	ASSERT_EQ(0, seteuid(NOBODY));
	new = map_pages(1, ANONYMOUS);
	EXPECT_EQ(0, madvise(old + PAGE, 3 * PAGE, MADV_DONTNEED));
	ASSERT_EQ(0, seteuid(0));
	EXPECT_NE(MAP_FAILED, new);
	EXPECT_FALSE(in_pool(new));
	EXPECT_TRUE(is_stamped(old, 1, 1));
	EXPECT_TRUE(is_zeroed(old + PAGE, 3));
}

static pthread_barrier_t barrier;

static void *map_at_the_barrier(void *unused __attribute__((unused)))
{
	pthread_barrier_wait(&barrier);
	return map_pages(1, ANONYMOUS);
}

TEST(threads_recover_the_descriptor_at_once)
{
	uint64_t region = stats_at(map_pages(1, ANONYMOUS)).region;
	pthread_t threads[THREADS];
	void *memory;

	pthread_barrier_init(&barrier, NULL, THREADS + 1);
	for (int i = 0; i < THREADS; i++)
		ASSERT_EQ(0, pthread_create(&threads[i], NULL, map_at_the_barrier, NULL));
	close_from(3);
	pthread_barrier_wait(&barrier);
	for (int i = 0; i < THREADS; i++) {
		pthread_join(threads[i], &memory);
		EXPECT_EQ(region, stats_at(memory).region);
	}
}

enum child_heap { IN_FIRST_REGION = 10, IN_OWN_REGION, WRONG_SETTINGS, OUTSIDE_POOL };

/* What this program does as a child. */
static enum child_heap locate_heap(uint64_t first_region)
{
	uint64_t region = stats_at(calloc(1, 1)).region;
	struct vmpolicy_settings settings;

	if (!region)
		return OUTSIDE_POOL;
	if (vmpolicy_get_settings(vmpolicy_open(), region, &settings) ||
	    settings.limit != LIMIT_PAGES || strcmp(settings.policy, "clock"))
		return WRONG_SETTINGS;
	return region == first_region ? IN_FIRST_REGION : IN_OWN_REGION;
}

FIXTURE(child) {
	char region[24];
	char *argv[4];
};

FIXTURE_SETUP(child)
{
	snprintf(self->region, sizeof(self->region), "%llu", stats_at(calloc(1, 1)).origin);
	memcpy(self->argv, (char *[]){ program, "locate", self->region, NULL }, sizeof(self->argv));
}

FIXTURE_TEARDOWN(child)
{
}

static int exit_status_of(pid_t child)
{
	int status = end_of(child);

	return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

#define EXEC_FUNCTIONS	9

static void exec_with_no_environment(int function, char **argv)
{
	clearenv();
	switch (function) {
	case 0:
		execve(program, argv, no_environment);
		break;
	case 1:
		execv(program, argv);
		break;
	case 2:
		execvp(program, argv);
		break;
	case 3:
		execvpe(program, argv, no_environment);
		break;
	case 4:
		execl(program, argv[0], argv[1], argv[2], NULL);
		break;
	case 5:
		execlp(program, argv[0], argv[1], argv[2], NULL);
		break;
	case 6:
		execle(program, argv[0], argv[1], argv[2], NULL, no_environment);
		break;
	case 7:
		execveat(AT_FDCWD, program, argv, no_environment, 0);
		break;
	default:
		fexecve(open(program, O_RDONLY), argv, no_environment);
	}
	_exit(EXIT_FAILURE);
}

TEST_F(child, shares_the_region_through_every_exec_function)
{
	for (int function = 0; function < EXEC_FUNCTIONS; function++) {
		pid_t child = fork();

		if (!child)
			exec_with_no_environment(function, self->argv);
		EXPECT_EQ(IN_FIRST_REGION, exit_status_of(child))
			TH_LOG("function %d", function);
	}
}

TEST_F(child, shares_the_region_through_spawn_and_vfork)
{
	pid_t child;

	ASSERT_EQ(0, posix_spawn(&child, program, NULL, NULL, self->argv, no_environment));
	EXPECT_EQ(IN_FIRST_REGION, exit_status_of(child));
	ASSERT_EQ(0, posix_spawnp(&child, program, NULL, NULL, self->argv, no_environment));
	EXPECT_EQ(IN_FIRST_REGION, exit_status_of(child));
	child = vfork();
	if (!child) {
		close_range(3, ~0U, 0);
		execve(program, self->argv, no_environment);
		_exit(EXIT_FAILURE);
	}
	EXPECT_EQ(IN_FIRST_REGION, exit_status_of(child));
	EXPECT_TRUE(maps_and_discards());
}

TEST_F(child, without_the_descriptor_opens_a_region_like_it)
{
	pid_t child;

	close_from(3);
	ASSERT_EQ(0, posix_spawn(&child, program, NULL, NULL, self->argv, environ));
	EXPECT_EQ(IN_OWN_REGION, exit_status_of(child));
}

TEST_F(child, can_opt_out)
{
	char *const off[] = { "VMPOLICY_RUN=off", NULL };
	pid_t child;

	ASSERT_EQ(0, posix_spawn(&child, program, NULL, NULL, self->argv, off));
	EXPECT_EQ(OUTSIDE_POOL, exit_status_of(child));
}

int main(int argc, char **argv)
{
	if (argc == 3 && !strcmp(argv[1], "locate"))
		return locate_heap(strtoull(argv[2], NULL, 10));
	become_preloaded(argv);
	program = argv[0];
	return test_harness_run(argc, argv);
}
