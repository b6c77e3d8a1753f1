// SPDX-License-Identifier: GPL-2.0
/*
 * Takes memory out of the pool, for the few things that only anonymous memory
 * can do. A write by another thread during the copy may be lost; programs ask
 * for those things before they share the memory.
 */
#include <string.h>
#include <sys/mman.h>

#include "preload/preload.h"

#define PAGES_PER_QUERY	32

/* Holes are left alone, so that they take no memory on either side. */
static int copy_touched_pages(int fd, char *to, const char *from, size_t length)
{
	struct vmpolicy_page pages[PAGES_PER_QUERY] = {};
	struct vmpolicy_page_states request = { .pages = (uintptr_t)pages };

	for (size_t done = 0; done < length; done += vmpolicy_page_size()) {
		size_t slot = done / vmpolicy_page_size() % PAGES_PER_QUERY;

		if (!slot) {
			request.address = (uintptr_t)from + done;
			request.length = PAGES_PER_QUERY * vmpolicy_page_size();
			if (request.length > length - done)
				request.length = length - done;
			if (syscall(SYS_ioctl, fd, VMPOLICY_IOC_PAGE_STATES, &request))
				return -1;
		}
		if (pages[slot].state != VMPOLICY_PAGE_HOLE)
			memcpy(to + done, from + done, vmpolicy_page_size());
	}
	return 0;
}

static int make_range_anonymous(const struct map_range *range, void *context)
{
	size_t length = range->length;
	int fd = *(int *)context;
	char *copy;

	if (!is_pooled(fd, range->start))
		return 0;
	copy = kernel_mmap(NULL, length, PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
	if (copy == MAP_FAILED)
		return -1;
	if (!syscall(SYS_mprotect, range->start, length, (long)(range->prot | PROT_READ)) &&
	    !copy_touched_pages(fd, copy, range->start, length) &&
	    !syscall(SYS_mprotect, copy, length, (long)range->prot) &&
	    kernel_mremap(copy, length, length, MREMAP_MAYMOVE | MREMAP_FIXED,
			  range->start) != MAP_FAILED)
		return 0;
	syscall(SYS_mprotect, range->start, length, (long)range->prot);
	syscall(SYS_munmap, copy, length);
	return -1;
}

int make_anonymous(char *start, size_t length)
{
	int fd = region_descriptor();

	return fd < 0 ? -1 : walk_mappings(start, length, make_range_anonymous, &fd);
}
