/* SPDX-License-Identifier: GPL-2.0 */
/* The library's private copy of jemalloc, by the names that jemalloc.syms gives its symbols. */
#ifndef PRELOAD_JEMALLOC_H
#define PRELOAD_JEMALLOC_H

#include <stddef.h>

extern const char *jemalloc_conf;
void *jemalloc_malloc(size_t size);
void *jemalloc_calloc(size_t count, size_t size);
void *jemalloc_realloc(void *block, size_t size);
void *jemalloc_memalign(size_t alignment, size_t size);
void jemalloc_free(void *block);
size_t jemalloc_usable_size(void *block);
int mallctl(const char *name, void *old, size_t *old_size, void *new, size_t new_size);

#endif /* PRELOAD_JEMALLOC_H */
