// SPDX-License-Identifier: GPL-2.0
/* Wraps mmap(), and decides which memory goes into the pool. */
#include <errno.h>
#include <sys/mman.h>

#include "preload/preload.h"
#include "preload/region.h"

/*
 * Stacks and locked memory are not for paging, and a device's mapping can neither grow down
 * nor use huge pages.
 */
#define STAYS_ORDINARY	(MAP_STACK | MAP_LOCKED | MAP_GROWSDOWN | MAP_HUGETLB)

DEFINE_NEXT(mmap)

static bool belongs_in_pool(int flags)
{
	return (flags & (MAP_ANONYMOUS | STAYS_ORDINARY)) == MAP_ANONYMOUS &&
	       ((flags & MAP_TYPE) == MAP_PRIVATE || (flags & MAP_TYPE) == MAP_SHARED);
}

/*
 * Newer kernels do not merge a device's new mapping with its neighbours, but they all do at
 * the next change of its flags. This hint has no effect on what the program computes.
 */
static void merge_with_neighbours(void *mapping, size_t length)
{
	int saved_errno = errno;

	kernel_madvise(mapping, length, MADV_RANDOM);
	kernel_madvise(mapping, length, MADV_NORMAL);
	errno = saved_errno;
}

EXPORTED void *mmap(void *address, size_t length, int prot, int flags, int fd, off_t offset)
{
	void *mapping;

	/* A sanitizer has to see every mapping, and its own wrapper may come after this one. */
	if (__interceptor_malloc)
		return next_mmap()(address, length, prot, flags, fd, offset);
	if (!belongs_in_pool(flags) || offset || !region_handoff())
		return kernel_mmap(address, length, prot, flags, fd, offset);
	mapping = region_mmap(address, length, prot, flags);
	if (mapping != MAP_FAILED && (flags & MAP_PRIVATE))
		merge_with_neighbours(mapping, length);
	return mapping;
}

EXPORTED void *mmap64(void *address, size_t length, int prot, int flags, int fd, off64_t offset)
	__attribute__((alias("mmap")));
