/* SPDX-License-Identifier: GPL-2.0 */
/* For tests of the preload library: the test program runs itself under `vmpolicy run`. */
#ifndef SELFTESTS_PRELOADED_H
#define SELFTESTS_PRELOADED_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/libvmpolicy.h"

#define PAGE		TEST_PAGE_SIZE
#define LIMIT_PAGES	256
#define READ_WRITE	(PROT_READ | PROT_WRITE)
#define ANONYMOUS	(MAP_PRIVATE | MAP_ANONYMOUS)

static inline void become_preloaded(char **argv)
{
	char limit[32];

	if (getenv("VMPOLICY_RUN"))
		return;
	snprintf(limit, sizeof(limit), "--limit=%lu", LIMIT_PAGES * PAGE);
	execlp("vmpolicy", "vmpolicy", "run", "--quiet", limit, "--policy=clock", "--",
	       argv[0], argv[1], NULL);
	exit(EXIT_FAILURE);
}

static inline char *map_pages(size_t pages, int flags)
{
	return mmap(NULL, pages * PAGE, READ_WRITE, flags, -1, 0);
}

/* Marks each page with its number and a seed. */
static inline void stamp(char *memory, size_t pages, size_t seed)
{
	for (size_t page = 0; page < pages; page++)
		*(volatile size_t *)(memory + page * PAGE) = seed << 32 | page;
}

static inline bool is_stamped(const char *memory, size_t pages, size_t seed)
{
	for (size_t page = 0; page < pages; page++)
		if (*(const volatile size_t *)(memory + page * PAGE) != (seed << 32 | page))
			return false;
	return true;
}

static inline bool is_zeroed(const char *memory, size_t pages)
{
	for (size_t page = 0; page < pages; page++)
		if (*(const volatile size_t *)(memory + page * PAGE))
			return false;
	return true;
}

static inline void *page_of(const void *address)
{
	return (void *)((uintptr_t)address & ~(PAGE - 1));
}

/* An enum vmpolicy_page_state, or -1 outside the pool. */
static inline int state_of(const void *address)
{
	struct vmpolicy_page page;
	int fd = vmpolicy_open();
	int state = vmpolicy_page_states(fd, page_of(address), PAGE, &page) ? -1 : page.state;

	close(fd);
	return state;
}

static inline bool in_pool(const void *address)
{
	return state_of(address) >= 0;
}

/* Of the region that holds a private address; all zero if there is none. */
static inline struct vmpolicy_stats stats_at(const void *address)
{
	struct vmpolicy_stats stats = {};
	int any = vmpolicy_open(), fd = vmpolicy_reopen(any, page_of(address));

	vmpolicy_get_stats(fd, VMPOLICY_REGION_SELF, &stats);
	close(fd);
	close(any);
	return stats;
}

/* The child's status from waitpid(); 0 is success. */
static inline int end_of(pid_t child)
{
	int status;

	return waitpid(child, &status, 0) == child ? status : -1;
}

#endif /* SELFTESTS_PRELOADED_H */
