// SPDX-License-Identifier: GPL-2.0
/*
 * Wraps mremap(), which resizes one mapping at a time. The device's mappings merge as anonymous
 * ones do, except for those that have just moved, and that one which mprotect() made writable
 * stays apart from one that was mapped so. A range that a program rightly takes for one mapping
 * may then have to be moved as several.
 */
#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <sys/mman.h>

#include "preload/maps.h"
#include "preload/preload.h"
#include "preload/region.h"

struct merge_check {
	struct map_range last;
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

	if (!range->pooled || (check->covered && strcmp(range->flags, check->last.flags) != 0))
		return -1;
	check->last = *range;
	check->covered += range->length;
	return 0;
}

/*
 * If the range has several mappings where anonymous memory would have one, returns the start
 * of the last. Otherwise returns NULL.
 */
static char *last_piece(char *start, size_t length)
{
	struct merge_check check = {};

	if (!region_handoff() || walk_mappings(start, length, check_mergeable, &check))
		return NULL;
	return check.covered == length && check.last.start != start ? check.last.start : NULL;
}

static int move_piece(const struct move *move, char *start, size_t length, size_t new_length)
{
	return kernel_mremap(start, length, new_length, move->flags | MREMAP_FIXED,
			     move->to + (start - move->from)) == MAP_FAILED ? -1 : 0;
}

static int move_range(const struct map_range *range, void *move)
{
	return move_piece(move, range->start, range->length, range->length);
}

static bool grow_in_place(const struct move *move)
{
	size_t before_last_page = move->length - vmpolicy_page_size();

	return kernel_mremap(move->from + before_last_page, vmpolicy_page_size(),
			     move->new_length - before_last_page, 0, NULL) != MAP_FAILED;
}

/* The last piece goes first, so that a limit which refuses its growth leaves all in place. */
static void *remap_by_mapping(struct move *move, char *last)
{
	size_t before_last = last - move->from;
	bool reserves = !(move->flags & MREMAP_FIXED);

	if (!(move->flags & (MREMAP_FIXED | MREMAP_DONTUNMAP))) {
		if (grow_in_place(move))
			return move->from;
		if (!(move->flags & MREMAP_MAYMOVE))
			return MAP_FAILED;
	}
	if (reserves)
		move->to = kernel_mmap(NULL, move->new_length, PROT_NONE,
				       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (move->to == MAP_FAILED)
		return MAP_FAILED;
	if (!move_piece(move, last, move->length - before_last, move->new_length - before_last))
		return walk_mappings(move->from, before_last, move_range, move) ? MAP_FAILED :
										  move->to;
	/* The failed call may have unmapped its destination, and another thread taken that. */
	if (reserves)
		syscall(SYS_munmap, move->to, before_last);
	return MAP_FAILED;
}

static void *remap_whole(struct move *move, size_t length, size_t new_length)
{
	void *result = kernel_mremap(move->from, length, new_length, move->flags, move->to);
	char *last = NULL;

	if (result != MAP_FAILED || errno != EFAULT)
		return result;
	if (move->length && move->length <= move->new_length)
		last = last_piece(move->from, move->length);
	if (last)
		return remap_by_mapping(move, last);
	errno = EFAULT;
	return MAP_FAILED;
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

	if (moves_and_shrinks(&move) && last_piece(move.from, move.new_length))
		result = move_then_shrink(&move);
	else
		result = remap_whole(&move, length, new_length);
	if (result != MAP_FAILED)
		errno = saved_errno;
	return result;
}
