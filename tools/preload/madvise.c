// SPDX-License-Identifier: GPL-2.0
/*
 * Wraps madvise(). The kernel does not tell a module of MADV_DONTNEED and its like, so they
 * become ioctls. Callers such as calloc() count on zeroes afterwards, so success is
 * reported only if every pooled page really was discarded.
 */
#include <errno.h>
#include <sys/mman.h>

#include "preload/preload.h"

#ifndef MADV_DONTNEED_LOCKED
#define MADV_DONTNEED_LOCKED	24
#endif
#ifndef MADV_GUARD_INSTALL
#define MADV_GUARD_INSTALL	102
#endif

/* Up to this length, asking the module about each page is cheaper than reading /proc. */
#define SHORT_RANGE	(16 * vmpolicy_page_size())
#define NO_IOCTL	(-1)

struct advice {
	int fd;
	int for_kernel;
	int for_module;
	size_t covered;
};

static int module_advice(int advice)
{
	switch (advice) {
	case MADV_DONTNEED:
	case MADV_DONTNEED_LOCKED:
	case MADV_FREE:
		return VMPOLICY_ADVISE_DISCARD;
	case MADV_WILLNEED:
		return VMPOLICY_ADVISE_WILLNEED;
	case MADV_PAGEOUT:
		return VMPOLICY_ADVISE_PAGEOUT;
	default:
		/* The module reads MADV_SEQUENTIAL and MADV_RANDOM off the mapping. */
		return NO_IOCTL;
	}
}

static int kernel_madvise(void *start, size_t length, int advice)
{
	return (int)syscall(SYS_madvise, start, length, (long)advice);
}

static int module_advise(void *start, size_t length, const struct advice *advice)
{
	struct vmpolicy_advise request = {
		.address = (uintptr_t)start,
		.length = length,
		.advice = advice->for_module,
	};

	if (!syscall(SYS_ioctl, advice->fd, VMPOLICY_IOC_ADVISE, &request))
		return 0;
	/* A hint that a full store cannot follow is no error. */
	return errno == ENOSPC && request.advice != VMPOLICY_ADVISE_DISCARD ? 0 : -1;
}

/* With no descriptor left, fresh anonymous memory is the only way to give zeroes. */
static int replace_with_zeroes(const struct map_range *range)
{
	if (program_shares_device) {
		errno = EAGAIN;
		return -1;
	}
	return kernel_mmap(range->start, range->length, range->prot,
			   MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) == MAP_FAILED ? -1 : 0;
}

static int advise_range(const struct map_range *range, void *context)
{
	struct advice *advice = context;

	advice->covered += range->length;
	if (advice->fd < 0 && range->from_device)
		return replace_with_zeroes(range);
	if (advice->fd >= 0 && is_pooled(advice->fd, range->start))
		return module_advise(range->start, range->length, advice);
	return kernel_madvise(range->start, range->length, advice->for_kernel);
}

/* Like the kernel, both walks go on past a hole and then report it with ENOMEM. */
static int advise_by_page(char *start, size_t length, struct advice *advice)
{
	struct map_range page = { .length = vmpolicy_page_size(), .prot = PROT_UNKNOWN };
	int result = 0;

	for (page.start = start; page.start < start + length; page.start += page.length) {
		if (!advise_range(&page, advice))
			continue;
		if (errno != ENOMEM)
			return -1;
		result = -1;
	}
	errno = ENOMEM;
	return result;
}

static int advise_by_mapping(char *start, size_t length, struct advice *advice)
{
	if (!walk_mappings(start, length, advise_range, advice)) {
		errno = ENOMEM;
		return advice->covered == length ? 0 : -1;
	}
	if (errno != ENOENT)
		return -1;
	if (advice->fd >= 0)
		return advise_by_page(start, length, advice);
	errno = EAGAIN;
	return -1;
}

static int advise_module_or_kernel(char *start, size_t length, int for_kernel)
{
	struct advice advice = { region_descriptor(), for_kernel, module_advice(for_kernel), 0 };

	if (advice.fd < 0) {
		if (region_descriptor_lost() && advice.for_module == VMPOLICY_ADVISE_DISCARD)
			return advise_by_mapping(start, length, &advice);
		return kernel_madvise(start, length, for_kernel);
	}
	/* The ioctl would also discard a shared mapping, whose data madvise() must keep. */
	if (!program_shares_device && !module_advise(start, length, &advice))
		return 0;
	if (length <= SHORT_RANGE)
		return advise_by_page(start, length, &advice);
	return advise_by_mapping(start, length, &advice);
}

static int wipe_on_fork(char *start, size_t length)
{
	if (!kernel_madvise(start, length, MADV_WIPEONFORK))
		return 0;
	make_anonymous(start, length);
	return kernel_madvise(start, length, MADV_WIPEONFORK);
}

/*
 * A guard page discards what it covers. The first call finds out whether the kernel
 * allows one. The second is needed if the discard has replaced the mapping.
 */
static int install_guard(char *start, size_t length)
{
	if (kernel_madvise(start, length, MADV_GUARD_INSTALL) ||
	    advise_module_or_kernel(start, length, MADV_DONTNEED))
		return -1;
	return kernel_madvise(start, length, MADV_GUARD_INSTALL);
}

EXPORTED int madvise(void *start, size_t length, int advice)
{
	uintptr_t address = (uintptr_t)untagged(start);
	size_t rounded = round_to_pages(length);
	int saved_errno = errno, result;

	/* An empty or malformed range is left to the kernel, which has the right answer for it. */
	if (address % vmpolicy_page_size() || address + rounded <= address)
		return kernel_madvise(start, length, advice);

	start = (void *)address;
	if (advice == MADV_WIPEONFORK)
		result = wipe_on_fork(start, rounded);
	else if (advice == MADV_GUARD_INSTALL)
		result = install_guard(start, rounded);
	else if (module_advice(advice) != NO_IOCTL)
		result = advise_module_or_kernel(start, rounded, advice);
	else
		result = kernel_madvise(start, length, advice);
	if (!result)
		errno = saved_errno;
	return result;
}

EXPORTED int posix_madvise(void *start, size_t length, int advice)
{
	int saved_errno = errno, error = 0;

	/* Unlike MADV_DONTNEED, POSIX_MADV_DONTNEED must keep the data, so it is ignored. */
	if (advice != POSIX_MADV_DONTNEED && madvise(start, length, advice))
		error = errno;
	errno = saved_errno;
	return error;
}
