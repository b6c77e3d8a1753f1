// SPDX-License-Identifier: GPL-2.0
/*
 * Wraps madvise(), for the advice that the kernel takes only for anonymous memory and tells no
 * module about. The kernel is always asked first.
 */
#include <errno.h>
#include <sys/mman.h>

#include "preload/preload.h"
#include "preload/region.h"

#ifndef MADV_GUARD_INSTALL
#define MADV_GUARD_INSTALL	102
#endif

int kernel_madvise(void *start, size_t length, int advice)
{
	return (int)syscall(SYS_madvise, start, length, (long)advice);
}

/*
 * The module can mark only whole mappings, so a hint on the range makes the kernel split them.
 * Of the three hints, at least one differs from those of both neighbours.
 */
static int wipe_on_fork(void *start, size_t length)
{
	static const int hints[] = { MADV_RANDOM, MADV_SEQUENTIAL, MADV_NORMAL };
	int error = region_madvise(start, length, MADV_WIPEONFORK);

	if (error != ERANGE)
		return error;
	for (size_t i = 0; i < sizeof(hints) / sizeof(*hints) && error == ERANGE; i++) {
		kernel_madvise(start, length, hints[i]);
		error = region_madvise(start, length, MADV_WIPEONFORK);
	}
	kernel_madvise(start, length, MADV_NORMAL);
	return error == ERANGE ? EAGAIN : error;
}

/* Returns 0 or an errno value, given the kernel's. With ENOMEM it has skipped a gap and gone on. */
static int complete_advice(void *start, size_t length, int advice, int error)
{
	switch (advice) {
	case MADV_FREE:
		return error == EINVAL ? region_madvise(start, length, advice) : error;
	case MADV_WIPEONFORK:
		return error == EINVAL ? wipe_on_fork(start, length) : error;
	case MADV_PAGEOUT:
		region_madvise(start, length, advice);
		return error;
	case MADV_GUARD_INSTALL:
		/* The kernel discards what a guard covers only if some of it is resident. */
		if (!error || error == ENOMEM)
			kernel_madvise(start, length, MADV_DONTNEED);
		return error;
	default:
		return error;
	}
}

EXPORTED int madvise(void *start, size_t length, int advice)
{
	int saved_errno = errno, error = kernel_madvise(start, length, advice) ? errno : 0;

	error = complete_advice(start, length, advice, error);
	errno = error ?: saved_errno;
	return error ? -1 : 0;
}
