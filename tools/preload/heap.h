/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The heap of a program under `vmpolicy run`. glibc's allocator maps its memory past every
 * wrapper, so this one takes its place. Each function behaves as glibc's of the same name.
 */
#ifndef PRELOAD_HEAP_H
#define PRELOAD_HEAP_H

#include <stddef.h>

/**
 * heap_init() - set the heap up, before any other call and before there is a second thread
 */
void heap_init(void);

void *heap_malloc(size_t size);
void *heap_calloc(size_t count, size_t size);
void *heap_realloc(void *block, size_t size);
void heap_free(void *block);
void *heap_memalign(size_t alignment, size_t size);
void *heap_aligned_alloc(size_t alignment, size_t size);
int heap_posix_memalign(void **block, size_t alignment, size_t size);
void *heap_valloc(size_t size);
void *heap_pvalloc(size_t size);
size_t heap_malloc_usable_size(void *block);
int heap_malloc_trim(size_t pad);

#endif /* PRELOAD_HEAP_H */
