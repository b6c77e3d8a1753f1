// SPDX-License-Identifier: GPL-2.0
/* Wraps mmap() and mprotect(), and decides which memory goes into the pool. */
#include <errno.h>
#include <sys/mman.h>

#include "preload/preload.h"

/*
 * Stacks and locked memory are not for paging, and a device's mapping can neither grow down
 * nor use huge pages.
 */
#define STAYS_ORDINARY	(MAP_STACK | MAP_LOCKED | MAP_GROWSDOWN | MAP_HUGETLB)

/* jemalloc reads this. It would otherwise use sbrk(), outside the pool, when mmap() fails. */
EXPORTED const char *malloc_conf = "dss:disabled";

bool program_shares_device;

static bool belongs_in_pool(int flags)
{
	return (flags & (MAP_TYPE | MAP_ANONYMOUS | STAYS_ORDINARY)) ==
	       (MAP_PRIVATE | MAP_ANONYMOUS);
}

/* Where /dev is mounted noexec, no mapping of the device can hold code. */
static bool refused_as_code(int prot)
{
	return (prot & PROT_EXEC) && (errno == EPERM || errno == EACCES);
}

EXPORTED void *mmap(void *address, size_t length, int prot, int flags, int fd, off_t offset)
{
	int saved_errno = errno;
	int device = belongs_in_pool(flags) && !offset ? region_descriptor() : -1;

	if (device >= 0) {
		void *mapping = kernel_mmap(address, length, prot, flags & ~MAP_ANONYMOUS, device,
					    0);

		if (mapping != MAP_FAILED || !refused_as_code(prot))
			return mapping;
	} else if ((flags & (MAP_SHARED | MAP_ANONYMOUS)) == MAP_SHARED && region_handoff() &&
		   is_device(fd)) {
		program_shares_device = true;
	}
	errno = saved_errno;
	return kernel_mmap(address, length, prot, flags, fd, offset);
}

EXPORTED void *mmap64(void *address, size_t length, int prot, int flags, int fd, off64_t offset)
	__attribute__((alias("mmap")));

EXPORTED int mprotect(void *address, size_t length, int prot)
{
	int saved_errno = errno;

	if (!syscall(SYS_mprotect, address, length, (long)prot))
		return 0;
	if (!refused_as_code(prot))
		return -1;
	make_anonymous(untagged(address), round_to_pages(length));
	errno = saved_errno;
	return (int)syscall(SYS_mprotect, address, length, (long)prot);
}
