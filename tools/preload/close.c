// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps the region's descriptor open when a program closes all of its own. The descriptor
 * could be reopened, but not after the chroot() or setuid() that tends to come next.
 * Keeping it also lets a child inherit it, and so stay under the same limit.
 */
#include "preload/preload.h"
#include "preload/region.h"

DEFINE_NEXT(close)
DEFINE_NEXT(close_range)
DEFINE_NEXT(closefrom)

EXPORTED int close(int fd)
{
	return region_owns(fd) ? 0 : next_close()(fd);
}

EXPORTED int close_range(unsigned int first, unsigned int last, int flags)
{
	int fd = region_descriptor();
	unsigned int spared = fd;

	if (fd < 0 || spared < first || spared > last)
		return next_close_range()(first, last, flags);
	if (first < spared && next_close_range()(first, spared - 1, flags))
		return -1;
	return spared < last ? next_close_range()(spared + 1, last, flags) : 0;
}

EXPORTED void closefrom(int first)
{
	if (close_range(first < 0 ? 0 : first, ~0U, 0))
		next_closefrom()(first);
}
