/* SPDX-License-Identifier: GPL-2.0 */
/* The outcomes of an attempt to bring a page in, or to put one out. */
#ifndef VMP_BASE_STATUS_H
#define VMP_BASE_STATUS_H

#include <linux/errno.h>

/**
 * enum vmp_status - whether paging succeeded, and if not, what is in its way
 * @VMP_OK: It succeeded.
 * @VMP_POOL_FULL: The pool has no free frame.
 * @VMP_FRAME_HELD: The frame, or every frame that was tried, is pinned, mlocked
 *	or under I/O.
 * @VMP_FRAME_BUSY: Other tasks are working on the region's frames, and will
 *	soon be done.
 * @VMP_STORE_FULL: The store has no room within the caller's budget.
 * @VMP_NO_MEMORY: The kernel has refused an allocation.
 * @VMP_CORRUPT: The stored page does not decompress, or swap cannot read it.
 * @VMP_POISONED: The hardware has reported a memory error in the frame.
 * @VMP_HOLE: The page has never been touched, and the caller does not want it made.
 * @VMP_KILLED: The task has a fatal signal.
 *
 * Callers choose a remedy by these. Only the ioctls turn them into errno values.
 */
enum vmp_status {
	VMP_OK,
	VMP_POOL_FULL,
	VMP_FRAME_HELD,
	VMP_FRAME_BUSY,
	VMP_STORE_FULL,
	VMP_NO_MEMORY,
	VMP_CORRUPT,
	VMP_POISONED,
	VMP_HOLE,
	VMP_KILLED,
};

static inline int vmp_status_to_errno(enum vmp_status status)
{
	static const int errors[] = {
		[VMP_OK] = 0,
		[VMP_POOL_FULL] = -EBUSY,
		[VMP_FRAME_HELD] = -EBUSY,
		[VMP_FRAME_BUSY] = -EAGAIN,
		[VMP_STORE_FULL] = -ENOSPC,
		[VMP_NO_MEMORY] = -ENOMEM,
		[VMP_CORRUPT] = -EIO,
		[VMP_POISONED] = -EHWPOISON,
		[VMP_HOLE] = -ENOENT,
		[VMP_KILLED] = -EINTR,
	};

	return errors[status];
}

#endif /* VMP_BASE_STATUS_H */
