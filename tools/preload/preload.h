/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Connects the parts of the library that `vmpolicy run` preloads. The library turns private
 * anonymous mappings into private mappings of the device, and jemalloc, preloaded after it,
 * builds the heap from those. munmap() needs no wrapper, because the module sees it.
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

/**
 * region_handoff() - get the VMPOLICY_RUN entry that this process started with
 *
 * Return: the entry, or NULL if the process is to use no region.
 */
const char *region_handoff(void);

/**
 * region_descriptor() - get the region's descriptor, reopening it if the program has closed it
 *
 * Return: a descriptor that was checked just now, or -1. errno is left alone.
 */
int region_descriptor(void);

/**
 * region_descriptor_if_open() - get the region's descriptor, without reopening it
 *
 * Return: the descriptor, or -1.
 */
int region_descriptor_if_open(void);

/**
 * region_owns() - check a descriptor, with no system call unless it has the region's number
 * @fd: any descriptor
 *
 * Return: true if it is the region's descriptor.
 */
bool region_owns(int fd);

/**
 * region_descriptor_lost() - ask whether the last attempt to reopen the descriptor failed
 *
 * Return: true if it did. The region's mappings are then still in place, out of an ioctl's
 * reach.
 */
bool region_descriptor_lost(void);

/**
 * is_device() - check what a descriptor refers to
 * @fd: any descriptor
 *
 * Return: true if it is the device that the handoff names.
 */
bool is_device(int fd);

/**
 * struct map_range - the part of a range that lies within one mapping
 * @start: its first address
 * @length: the length in bytes
 * @prot: its protection, or PROT_UNKNOWN if it did not come from /proc
 * @from_device: /proc shows it as a mapping of the device; false if it did not come from
 *	there
 */
struct map_range {
	char *start;
	size_t length;
	int prot;
	bool from_device;
};

#define PROT_UNKNOWN	(-1)

/**
 * walk_mappings() - visit the mapped parts of a range, in order
 * @start: the start of the range
 * @length: the length in bytes
 * @visit: called for each part; a nonzero result ends the walk
 * @context: passed to @visit
 *
 * Return: 0, the nonzero result of @visit, or -1 with errno ENOENT if /proc cannot be read.
 */
int walk_mappings(char *start, size_t length, int (*visit)(const struct map_range *, void *),
		  void *context);

/**
 * is_pooled() - ask the module whether a page is in the pool
 * @fd: the region's descriptor
 * @address: the start of the page
 *
 * Return: true if the page is in a private mapping of the device.
 */
bool is_pooled(int fd, const char *address);

/* This is set once the program itself has mapped the device with MAP_SHARED. */
extern bool program_shares_device;

/**
 * make_anonymous() - turn the pooled parts of a range into anonymous memory, keeping the contents
 * @start: the start of the range
 * @length: the length in bytes
 *
 * Return: 0, or -1 with the range perhaps converted in part.
 */
int make_anonymous(char *start, size_t length);

#endif /* PRELOAD_PRELOAD_H */
