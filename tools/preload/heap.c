// SPDX-License-Identifier: GPL-2.0
/*
 * Most blocks come from jemalloc. A large one is a mapping of its own, as in glibc, because
 * jemalloc rounds sizes up by as much as a quarter and grows a block by copying it. That would
 * touch every page, and need twice the address space that `ulimit -v` was chosen for.
 */
#include <errno.h>
#include <stdatomic.h>
#include <stdint.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "preload/heap.h"
#include "preload/jemalloc.h"
#include "preload/preload.h"
#include "preload/region.h"

/* From this size on jemalloc too gives memory back at once, so a mapping costs no more faults. */
#define LARGE_SIZE	(8UL << 20)
/* glibc aligns every block so, and jemalloc only those that are as long. */
#define MIN_SIZE	16
/* Every page size is a multiple of this. */
#define MIN_PAGE_SIZE	4096

/**
 * struct large_header - the start of a large block's mapping, just before the block
 * @length: the length of the mapping
 * @check: the header's address mixed with a secret, which tells it from a program's data
 */
struct large_header {
	size_t length;
	uintptr_t check;
};

static uintptr_t secret;
/*
 * A block that grows to this size becomes a mapping too. As in glibc, the size rises past
 * each mapping that is freed, so that short-lived buffers do not keep paying for new pages.
 */
static atomic_size_t growing_size = 128 << 10;

static bool is_limited(int resource)
{
	struct rlimit limit;

	return !getrlimit(resource, &limit) && limit.rlim_cur != RLIM_INFINITY;
}

void heap_init(void)
{
	uint64_t random[2];

	/* Both words go in, since each alone is one of glibc's own secrets. */
	memcpy(random, (const void *)getauxval(AT_RANDOM), sizeof(random));
	secret = (random[0] * 0x9e3779b97f4a7c15 ^ random[1]) | 1;

	/* jemalloc would use sbrk() when mmap() fails, and never unmap what it has mapped. */
	jemalloc_conf = is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA) ?
			"dss:disabled,retain:false" : "dss:disabled";
}

int heap_malloc_trim(size_t pad __attribute__((unused)))
{
	/* That number stands for all arenas. */
	return !mallctl("arena.4096.purge", NULL, NULL, NULL, 0);
}

static struct large_header *large_header_of(void *block)
{
	struct large_header *header;

	if ((uintptr_t)block % MIN_PAGE_SIZE != sizeof(*header))
		return NULL;
	header = (struct large_header *)block - 1;
	return header->check == ((uintptr_t)header ^ secret) ? header : NULL;
}

/* Maps a large block, or resizes the one of @old. Returns NULL on failure. */
static void *map_large(struct large_header *old, size_t size)
{
	size_t length = round_to_pages(size + sizeof(*old));
	struct large_header *header;

	if (size > PTRDIFF_MAX)
		return NULL;
	header = old ? kernel_mremap(old, old->length, length, MREMAP_MAYMOVE, NULL) :
		       region_mmap(NULL, length, PROT_READ | PROT_WRITE,
				   MAP_PRIVATE | MAP_ANONYMOUS);
	if (header == MAP_FAILED)
		return NULL;
	*header = (struct large_header){ length, (uintptr_t)header ^ secret };
	return header + 1;
}

/* Under a limit on address space, what jemalloc keeps for later may be what is lacking. */
static void *allocate_large(struct large_header *old, size_t size)
{
	void *block = map_large(old, size);

	if (!block && heap_malloc_trim(0))
		block = map_large(old, size);
	if (!block)
		errno = ENOMEM;
	return block;
}

static size_t at_least_min(size_t size)
{
	return size < MIN_SIZE ? MIN_SIZE : size;
}

void *heap_malloc(size_t size)
{
	void *block = size < LARGE_SIZE ? jemalloc_malloc(at_least_min(size)) : NULL;

	return block ?: allocate_large(NULL, size);
}

void *heap_calloc(size_t count, size_t size)
{
	void *block;

	if (__builtin_mul_overflow(count, size, &size))
		size = SIZE_MAX;
	block = size < LARGE_SIZE ? jemalloc_calloc(1, at_least_min(size)) : NULL;
	return block ?: allocate_large(NULL, size);
}

static void free_large(struct large_header *header)
{
	int saved_errno = errno;

	if (header->length > growing_size && header->length < LARGE_SIZE)
		growing_size = header->length;
	syscall(SYS_munmap, header, header->length);
	errno = saved_errno;
}

void heap_free(void *block)
{
	struct large_header *header = large_header_of(block);

	if (header)
		free_large(header);
	else
		jemalloc_free(block);
}

size_t heap_malloc_usable_size(void *block)
{
	const struct large_header *header = large_header_of(block);

	return header ? header->length - sizeof(*header) : jemalloc_usable_size(block);
}

/* Returns @moved, which may be NULL. */
static void *move_block(void *block, void *moved, size_t size)
{
	size_t old_size = heap_malloc_usable_size(block);

	if (moved) {
		memcpy(moved, block, old_size < size ? old_size : size);
		heap_free(block);
	}
	return moved;
}

void *heap_realloc(void *block, size_t size)
{
	struct large_header *header = large_header_of(block);
	void *moved = NULL;

	if (!block)
		return heap_malloc(size);
	if (!size) {
		heap_free(block);
		return NULL;
	}
	/* mremap() fails if the program has split the mapping, as by mlock() on a part of it. */
	if (header)
		moved = allocate_large(header, size);
	else if (size >= growing_size && size > jemalloc_usable_size(block))
		moved = move_block(block, map_large(NULL, size), size);
	else if (size < LARGE_SIZE)
		moved = jemalloc_realloc(block, at_least_min(size));
	return moved ?: move_block(block, heap_malloc(size), size);
}

static bool is_power_of_two(size_t number)
{
	return number && !(number & (number - 1));
}

void *heap_memalign(size_t alignment, size_t size)
{
	void *block;

	if (alignment <= MIN_SIZE)
		return heap_malloc(size);
	if (alignment > SIZE_MAX / 2 + 1) {
		errno = EINVAL;
		return NULL;
	}
	while (!is_power_of_two(alignment))
		alignment += alignment & -alignment;
	block = jemalloc_memalign(alignment, at_least_min(size));
	if (!block)
		errno = ENOMEM;
	return block;
}

void *heap_aligned_alloc(size_t alignment, size_t size)
{
	if (__GLIBC_PREREQ(2, 38) && !is_power_of_two(alignment)) {
		errno = EINVAL;
		return NULL;
	}
	return heap_memalign(alignment, size);
}

int heap_posix_memalign(void **block, size_t alignment, size_t size)
{
	void *aligned;

	if (alignment < sizeof(void *) || !is_power_of_two(alignment))
		return EINVAL;
	aligned = heap_memalign(alignment, size);
	if (!aligned)
		return ENOMEM;
	*block = aligned;
	return 0;
}

void *heap_valloc(size_t size)
{
	return heap_memalign(vmpolicy_page_size(), size);
}

void *heap_pvalloc(size_t size)
{
	return heap_valloc(size > PTRDIFF_MAX ? size : round_to_pages(size));
}
