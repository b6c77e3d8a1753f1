// SPDX-License-Identifier: GPL-2.0
/* The heap of a program under `vmpolicy run`. What needs no module is in host/allocator_test.sh. */
#include <dlfcn.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <malloc.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#include "lib/patient_harness.h"
#include "preloaded.h"

#define NODES		20000
#define NODE_WORDS	16

static char *program;

TEST(every_kind_of_block_is_in_the_pool)
{
	void *blocks[] = { malloc(1), malloc(64 * MIB), calloc(64, MIB), memalign(MIB, 1),
			   valloc(1), pvalloc(10000), realloc(malloc(1), 64 * MIB) };

	for (size_t i = 0; i < ARRAY_SIZE(blocks); i++) {
		EXPECT_TRUE(in_pool(blocks[i]));
		free(blocks[i]);
	}
}

TEST(a_buffer_grows_within_ulimit_v_and_untouched)
{
	const rlim_t limit = 400000 * KIB;
	uint64_t touched = stats_at(malloc(1)).touched;
	char *buffer = NULL;
	size_t last = 0;

	ASSERT_EQ(0, setrlimit(RLIMIT_AS, &(struct rlimit){ limit, limit }));
	for (size_t size = 8 * MIB; size < 300 * MIB; last = size - 1, size += size / 10) {
		buffer = realloc(buffer, size);
		ASSERT_NE(NULL, buffer);
		ASSERT_EQ(last ? 'x' : 0, buffer[last]);
		buffer[size - 1] = 'x';
	}
	EXPECT_LT(stats_at(buffer).touched, touched + 100);
}

static void kill_on_ioctl(void)
{
	struct sock_filter filter[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_ioctl, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
	};

	must(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER,
		   &(struct sock_fprog){ ARRAY_SIZE(filter), filter }));
}

/* Without an ioctl, only /proc can tell. */
static bool is_mapped_from_device(const void *address)
{
	char *maps = read_file("/proc/self/maps"), *rest = maps, *line;
	bool found = false;

	while ((line = strsep(&rest, "\n")) && *line) {
		uintptr_t start = strtoul(line, &line, 16), end = strtoul(line + 1, &line, 16);

		if (start <= (uintptr_t)address && (uintptr_t)address < end)
			found = strstr(line, VMPOLICY_DEVICE);
	}
	free(maps);
	return found;
}

static bool allocates_in_the_pool(void)
{
	for (size_t size = KIB; size <= 64 * MIB; size *= 4) {
		char *volatile block = malloc(size);

		block[size - 1] = 1;
		if (!is_mapped_from_device(block))
			return false;
		free(block);
	}
	malloc_trim(0);
	closefrom(3);
	return true;
}

TEST(a_filter_that_kills_on_ioctl_spares_the_heap)
{
	pid_t child = fork();

	if (!child) {
		kill_on_ioctl();
		if (allocates_in_the_pool())
			execl(program, program, "allocate", NULL);
		_exit(EXIT_FAILURE);
	}
	EXPECT_EQ(0, end_of(child));
}

struct node {
	struct node *next;
	size_t words[NODE_WORDS];
};

static struct node **table;

/* Old objects keep getting pointers to new ones, which only a soft-dirty bit makes known. */
static size_t objects_lost_by_collector(void *(*allocate)(size_t size))
{
	size_t lost = 0;

	table = allocate(NODES * sizeof(*table));
	for (size_t i = 0; i < NODES; i++)
		table[i] = allocate(sizeof(struct node));
	for (size_t step = 0; step < scaled(8 * NODES); step++) {
		struct node *young = allocate(sizeof(*young));

		young->words[0] = step % NODES + 1;
		table[step % NODES]->next = young;
		if (step % (NODES / 2) == 0) {
			pid_t child = fork();

			if (!child)
				_exit(0);
			end_of(child);
		}
	}
	for (size_t i = 0; i < NODES; i++)
		lost += table[i]->next && table[i]->next->words[0] != i + 1;
	return lost;
}

TEST(an_incremental_collector_loses_no_object)
{
	void *libgc = dlopen("libgc.so.1", RTLD_NOW);

	if (!libgc)
		SKIP(return, "Boehm's collector is not installed");
	setenv("GC_ENABLE_INCREMENTAL", "1", true);
	((void (*)(void))dlsym(libgc, "GC_init"))();
	ASSERT_TRUE(((int (*)(void))dlsym(libgc, "GC_is_incremental_mode"))());
	EXPECT_EQ(0, objects_lost_by_collector(dlsym(libgc, "GC_malloc")));
	EXPECT_TRUE(in_pool(table));
}

int main(int argc, char **argv)
{
	become_preloaded(argv);
	program = argv[0];
	if (argc > 1 && !strcmp(argv[1], "allocate"))
		return !allocates_in_the_pool() || syscall(SYS_close_range, 3, ~0U, 0) ||
		       !allocates_in_the_pool();
	return test_harness_run(argc, argv);
}
