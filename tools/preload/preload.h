/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Connects the parts of the library that `vmpolicy run` preloads. The library turns anonymous
 * mappings, private and shared, into mappings of the device, and brings an allocator that builds
 * the heap from those. munmap() and MADV_DONTNEED need no help, because the module sees them.
 *
 * This code runs inside malloc(), in signal handlers, after vfork() and before
 * constructors. So it takes no lock and allocates nothing, and its memory calls go straight
 * to the kernel, past any other library that might do either. It keeps no list of mappings:
 * it asks the kernel, and so cannot disagree with it.
 */
#ifndef PRELOAD_PRELOAD_H
#define PRELOAD_PRELOAD_H

#include <dlfcn.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/syscall.h>
#include <sys/types.h>
#include <unistd.h>

#include "lib/libvmpolicy.h"

#define EXPORTED	__attribute__((visibility("default")))

/*
 * Defines next_NAME(), which returns the definition of NAME that ours hides.
 * It is looked up at start, since dlsym() is unsafe in the child of a fork.
 */
#define DEFINE_NEXT(name)							\
	static __typeof__(name) *next_##name(void)				\
	{									\
		static void *next;						\
										\
		if (!next)							\
			next = dlsym(RTLD_NEXT, #name);				\
		return next;							\
	}									\
	static __attribute__((constructor)) void look_up_##name(void)		\
	{									\
		next_##name();							\
	}

/**
 * kernel_mmap() - call the kernel's mmap(), past every wrapper
 * @address: as for mmap()
 * @length: as for mmap()
 * @prot: as for mmap()
 * @flags: as for mmap()
 * @fd: as for mmap()
 * @offset: as for mmap()
 *
 * Return: the mapping, or MAP_FAILED with errno set.
 */
static inline void *kernel_mmap(void *address, size_t length, int prot, int flags, int fd,
				off_t offset)
{
	return (void *)syscall(SYS_mmap, address, length, (long)prot, (long)flags, (long)fd,
			       offset);
}

/**
 * kernel_mremap() - call the kernel's mremap(), past every wrapper
 * @from: the old address
 * @length: the old length
 * @new_length: the new length
 * @flags: as for mremap()
 * @to: the new address, with MREMAP_FIXED
 *
 * Return: the mapping, or MAP_FAILED with errno set.
 */
static inline void *kernel_mremap(void *from, size_t length, size_t new_length, int flags, void *to)
{
	return (void *)syscall(SYS_mremap, from, length, new_length, (long)flags, to);
}

/**
 * kernel_madvise() - call the kernel's madvise(), past every wrapper
 * @start: as for madvise()
 * @length: as for madvise()
 * @advice: as for madvise()
 *
 * Return: 0, or -1 with errno set.
 */
int kernel_madvise(void *start, size_t length, int advice);

/**
 * round_to_pages() - round a length up to whole pages
 * @length: the length in bytes
 *
 * Return: the rounded length in bytes.
 */
static inline size_t round_to_pages(size_t length)
{
	return (length + vmpolicy_page_size() - 1) & ~(vmpolicy_page_size() - 1);
}

/**
 * untagged() - remove the tag that arm64 allows in the top byte of an address
 * @address: an address from the program
 *
 * Return: the address as the kernel takes it, and as /proc shows it.
 */
static inline void *untagged(void *address)
{
#ifdef __aarch64__
	return (void *)((intptr_t)((uintptr_t)address << 8) >> 8);
#else
	return address;
#endif
}

/* Every sanitizer that brings an allocator defines this. Otherwise its address is NULL. */
void __interceptor_malloc(void);
#pragma weak __interceptor_malloc

#endif /* PRELOAD_PRELOAD_H */
