/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The library that `vmpolicy run` preloads. It turns private anonymous
 * mappings into private mappings of the device; jemalloc, preloaded after it,
 * builds the heap from those. munmap() needs no help: the module sees it.
 *
 * This code runs inside malloc(), in signal handlers, after vfork() and before
 * constructors. So it takes no lock and allocates nothing, and the memory calls
 * go straight to the kernel, past any other library that might. It keeps no
 * list of mappings either: the kernel is asked, and so cannot be contradicted.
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

static inline void *kernel_mmap(void *address, size_t length, int prot, int flags, int fd,
				off_t offset)
{
	return (void *)syscall(SYS_mmap, address, length, (long)prot, (long)flags, (long)fd,
			       offset);
}

static inline void *kernel_mremap(void *from, size_t length, size_t new_length, int flags, void *to)
{
	return (void *)syscall(SYS_mremap, from, length, new_length, (long)flags, to);
}

static inline size_t round_to_pages(size_t length)
{
	return (length + VMPOLICY_PAGE_SIZE - 1) & ~(VMPOLICY_PAGE_SIZE - 1);
}

/* region.c */

/* The VMPOLICY_RUN entry that this process started with; NULL if it is to use no region. */
const char *region_handoff(void);
/* The region's descriptor, checked just now and recovered if need be; or -1. */
int region_descriptor(void);
/* Its number if it is still there, or -1. */
int region_descriptor_if_open(void);
/* Is it the region's descriptor? Costs nothing for any other number. */
bool region_owns(int fd);
/* Was the descriptor lost for good, with mappings of the region still in place? */
bool region_descriptor_lost(void);
bool is_device(int fd);

/* pieces.c */

/* A part of a range that lies within one mapping. */
struct map_range {
	char *start;
	size_t length;
	int prot;		/* PROT_UNKNOWN unless it came from /proc */
	bool from_device;	/* likewise false */
};

#define PROT_UNKNOWN	(-1)

/*
 * Visits the mapped parts of a range in order, until a visit returns nonzero.
 * Fails with ENOENT if /proc cannot be read.
 */
int walk_mappings(char *start, size_t length, int (*visit)(const struct map_range *, void *),
		  void *context);
/* Is the page at `address` in a private mapping of the device? */
bool is_pooled(int fd, const char *address);

/* mmap.c */

/* Has the program itself mapped the device with MAP_SHARED? */
extern bool program_shares_device;

/* unpool.c */

/* Turns the pooled parts of a range into anonymous memory, with the same contents. */
int make_anonymous(char *start, size_t length);

#endif /* PRELOAD_PRELOAD_H */
