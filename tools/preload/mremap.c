// SPDX-License-Identifier: GPL-2.0
/*
 * Wraps mremap(). The kernel remaps one mapping at a time. Neighbouring anonymous mappings
 * merge into one and those of the device do not, so a range that a program rightly takes
 * for one mapping may have to be moved as several.
 */
#include <errno.h>
#include <stdarg.h>
#include <sys/mman.h>

#include "preload/preload.h"

struct merge_check {
	int fd;
	int prot;
	size_t covered;
};

struct move {
	char *from, *to;
	size_t length, new_length;
	int flags;
};

static int check_mergeable(const struct map_range *range, void *context)
{
	struct merge_check *check = context;

	if (!is_pooled(check->fd, range->start) ||
	    (check->covered && range->prot != check->prot))
		return -1;
	check->prot = range->prot;
	check->covered += range->length;
	return 0;
}

static bool would_have_merged(char *start, size_t length)
{
	struct merge_check check = { .fd = region_descriptor() };

	return check.fd >= 0 && !walk_mappings(start, length, check_mergeable, &check) &&
	       check.covered == length;
}

static int move_range(const struct map_range *range, void *context)
{
	const struct move *move = context;
	size_t offset = range->start - move->from;
	bool last = offset + range->length == move->length;

	return kernel_mremap(range->start, range->length,
			     last ? move->new_length - offset : range->length,
			     move->flags | MREMAP_FIXED, move->to + offset) == MAP_FAILED ? -1 : 0;
}

static bool grow_in_place(const struct move *move)
{
	size_t before_last_page = move->length - vmpolicy_page_size();

	return kernel_mremap(move->from + before_last_page, vmpolicy_page_size(),
			     move->new_length - before_last_page, 0, NULL) != MAP_FAILED;
}

static void *remap_by_mapping(struct move *move)
{
	if (!(move->flags & (MREMAP_FIXED | MREMAP_DONTUNMAP))) {
		if (grow_in_place(move))
			return move->from;
		if (!(move->flags & MREMAP_MAYMOVE))
			return MAP_FAILED;
	}
	if (!(move->flags & MREMAP_FIXED)) {
		move->to = kernel_mmap(NULL, move->new_length, PROT_NONE,
				       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
		if (move->to == MAP_FAILED)
			return MAP_FAILED;
	}
	return walk_mappings(move->from, move->length, move_range, move) ? MAP_FAILED : move->to;
}

static void *remap_whole(struct move *move, size_t length, size_t new_length)
{
	void *result = kernel_mremap(move->from, length, new_length, move->flags, move->to);

	if (result != MAP_FAILED || errno != EFAULT)
		return result;
	if (!move->length || move->length > move->new_length ||
	    !would_have_merged(move->from, move->length)) {
		errno = EFAULT;
		return MAP_FAILED;
	}
	return remap_by_mapping(move);
}

static bool moves_and_shrinks(const struct move *move)
{
	return move->flags == (MREMAP_MAYMOVE | MREMAP_FIXED) && move->new_length &&
	       move->new_length < move->length &&
	       (move->to >= move->from + move->length || move->to + move->new_length <= move->from);
}

/*
 * Before such a call fails on several mappings, some kernels have unmapped the tail
 * and others have not, and another thread may have mapped something there since.
 * So the kernel is asked only for the move, and the tail is unmapped afterwards.
 */
static void *move_then_shrink(struct move *move)
{
	size_t tail = move->length - move->new_length;
	void *result;

	move->length = move->new_length;
	result = remap_whole(move, move->length, move->length);
	if (result != MAP_FAILED)
		syscall(SYS_munmap, move->from + move->length, tail);
	return result;
}

EXPORTED void *mremap(void *from, size_t length, size_t new_length, int flags, ...)
{
	struct move move = {
		untagged(from), NULL, round_to_pages(length), round_to_pages(new_length), flags,
	};
	int saved_errno = errno;
	va_list arguments;
	void *result;

	va_start(arguments, flags);
	if (flags & MREMAP_FIXED)
		move.to = va_arg(arguments, void *);
	va_end(arguments);

	if (moves_and_shrinks(&move) && would_have_merged(move.from, move.new_length))
		result = move_then_shrink(&move);
	else
		result = remap_whole(&move, length, new_length);
	if (result != MAP_FAILED)
		errno = saved_errno;
	return result;
}
