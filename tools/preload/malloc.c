// SPDX-License-Identifier: GPL-2.0
/*
 * Wraps malloc() and its family. The calls go to the heap of heap.c where glibc would have served
 * them, and otherwise to the allocator that the program has brought.
 */
#include <malloc.h>
#include <stdlib.h>

#include "preload/heap.h"
#include "preload/libc_symbols.h"
#include "preload/preload.h"

struct allocator {
	void *(*malloc)(size_t size);
	void *(*calloc)(size_t count, size_t size);
	void *(*realloc)(void *block, size_t size);
	void (*free)(void *block);
	void *(*memalign)(size_t alignment, size_t size);
	void *(*valloc)(size_t size);
	void *(*pvalloc)(size_t size);
	void *(*aligned_alloc)(size_t alignment, size_t size);
	int (*posix_memalign)(void **block, size_t alignment, size_t size);
	size_t (*malloc_usable_size)(void *block);
	int (*malloc_trim)(size_t pad);
};

/* These are written once, before a second thread can exist, because creating one allocates. */
static bool started, replaces_glibc;
static struct allocator chosen;
/* glibc also has some of the functions as __libc_NAME, for programs that wrap them. */
static struct allocator chosen_for_wrappers;

/* Returns @own if that replaces glibc's function, and notes so; or else the next of that name. */
static void *choose(const char *name, void *own, struct redirection **redirections)
{
	void *next = dlsym(RTLD_NEXT, name);

	if (!replaces_glibc)
		return next;
	if (redirections)
		*(*redirections)++ = (struct redirection){ next, own };
	return own;
}

#define CHOOSE(name)		(chosen.name = choose(#name, heap_##name, &end))
#define CHOOSE_TWICE(name) \
	(CHOOSE(name), chosen_for_wrappers.name = choose("__libc_" #name, heap_##name, NULL))

/*
 * The priority puts this before jemalloc's constructor, but the first allocation may be earlier.
 * All functions are looked up now, since dlsym() calls free() once any of its calls has failed.
 */
static __attribute__((constructor(101), noinline)) void choose_allocator(void)
{
	struct redirection redirections[sizeof(chosen) / sizeof(chosen.malloc) + 1] = {};
	struct redirection *end = redirections;
	struct link_map *libc;

	if (started)
		return;
	started = true;
	heap_init();
	libc = libc_if_it_holds(dlsym(RTLD_NEXT, "malloc"));
	replaces_glibc = libc && !__interceptor_malloc;
	CHOOSE_TWICE(malloc);
	CHOOSE_TWICE(calloc);
	CHOOSE_TWICE(realloc);
	CHOOSE_TWICE(free);
	CHOOSE_TWICE(memalign);
	CHOOSE_TWICE(valloc);
	CHOOSE_TWICE(pvalloc);
	CHOOSE(aligned_alloc);
	CHOOSE(posix_memalign);
	CHOOSE(malloc_usable_size);
	CHOOSE(malloc_trim);
	if (replaces_glibc)
		libc_redirect(libc, redirections);
}

static const struct allocator *allocator(void)
{
	if (__builtin_expect(!started, false))
		choose_allocator();
	return &chosen;
}

static const struct allocator *allocator_for_wrappers(void)
{
	choose_allocator();
	return &chosen_for_wrappers;
}

EXPORTED void *malloc(size_t size)
{
	return allocator()->malloc(size);
}

EXPORTED void *calloc(size_t count, size_t size)
{
	return allocator()->calloc(count, size);
}

EXPORTED void *realloc(void *block, size_t size)
{
	return allocator()->realloc(block, size);
}

EXPORTED void free(void *block)
{
	allocator()->free(block);
}

EXPORTED void *memalign(size_t alignment, size_t size)
{
	return allocator()->memalign(alignment, size);
}

EXPORTED void *valloc(size_t size)
{
	return allocator()->valloc(size);
}

EXPORTED void *pvalloc(size_t size)
{
	return allocator()->pvalloc(size);
}

EXPORTED void *aligned_alloc(size_t alignment, size_t size)
{
	return allocator()->aligned_alloc(alignment, size);
}

EXPORTED int posix_memalign(void **block, size_t alignment, size_t size)
{
	return allocator()->posix_memalign(block, alignment, size);
}

EXPORTED size_t malloc_usable_size(void *block)
{
	return allocator()->malloc_usable_size(block);
}

EXPORTED int malloc_trim(size_t pad)
{
	return allocator()->malloc_trim(pad);
}

EXPORTED void *__libc_malloc(size_t size)
{
	return allocator_for_wrappers()->malloc(size);
}

EXPORTED void *__libc_calloc(size_t count, size_t size)
{
	return allocator_for_wrappers()->calloc(count, size);
}

EXPORTED void *__libc_realloc(void *block, size_t size)
{
	return allocator_for_wrappers()->realloc(block, size);
}

EXPORTED void __libc_free(void *block)
{
	allocator_for_wrappers()->free(block);
}

EXPORTED void *__libc_memalign(size_t alignment, size_t size)
{
	return allocator_for_wrappers()->memalign(alignment, size);
}

EXPORTED void *__libc_valloc(size_t size)
{
	return allocator_for_wrappers()->valloc(size);
}

EXPORTED void *__libc_pvalloc(size_t size)
{
	return allocator_for_wrappers()->pvalloc(size);
}

DEFINE_NEXT(__register_atfork)

/*
 * jemalloc holds its locks from its own handler to the fork. So it has to register first, or a
 * program's handler that allocates would wait for ever.
 */
EXPORTED int __register_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void),
			       void *dso)
{
	static bool registered;

	if (!registered) {
		registered = true;
		choose_allocator();
		if (replaces_glibc)
			heap_free(heap_malloc(1));
	}
	return next___register_atfork()(prepare, parent, child, dso);
}

/* AddressSanitizer stops if a library comes before its own, since that might hide its malloc(). */
EXPORTED const char *__asan_default_options(void)
{
	return "verify_asan_link_order=0";
}
