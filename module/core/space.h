/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A space is a sparse array of pages that VMAs map. A shared space is indexed by
 * the offset in the device. A private one is indexed by address, as anonymous
 * memory is, so that no two VMAs of a process can ever map the same page. An
 * anonymous space is the new shared memory of one mmap(), and starts at 0.
 */
#ifndef VMP_CORE_SPACE_H
#define VMP_CORE_SPACE_H

#include <linux/fs.h>
#include <linux/mmu_notifier.h>
#include <linux/xarray.h>

#include "base/vma_unmap.h"
#include "core/region.h"

#define VMP_HINTS	8

/**
 * struct vmp_hint - the user's advice on reading ahead in a range
 * @first: the range's first index
 * @end: the index after its last, or 0 if the hint is unused
 * @advice: an &enum vmpolicy_advice
 */
struct vmp_hint {
	pgoff_t first, end;
	unsigned int advice;
};

/**
 * struct vmp_move - what is known of the VMA that mremap() is moving, as page indexes
 * @from: its old start, under mmap_lock
 * @from_end: its old end, once the kernel has announced the move; under mmap_lock
 * @to: the start of its destination, under region->lock
 * @to_end: the end of that while the slots are moving, and otherwise 0; under region->lock
 */
struct vmp_move {
	pgoff_t from, from_end;
	pgoff_t to, to_end;
};

/**
 * struct vmp_recent_chunk - the last result of a search of the page map, which a fault repeats
 * @chunk: the chunk, or NULL
 * @number: its index in the xarray
 */
struct vmp_recent_chunk {
	struct vmp_chunk *chunk;
	unsigned long number;
};

/**
 * struct vmp_space - a region's shared pages, one process's private ones, or an anonymous space
 * @region: the region that the pages belong to
 * @node: the place in region->spaces, under region->lock
 * @number: 0 for the shared space. Numbers rise, and are never used again, so a
 *	walk that drops region->lock can find its place by them.
 * @end: the index after the last one that may be touched, unless the space is private
 * @chunks: the page map, under region->lock; see core/pagemap.h
 * @recent: a short cut into it, under region->lock
 * @hints: the newest hint first, under region->lock
 * @window: NULL, or the pages that a trace keeps mapped; see fault/tracer.c
 * @futex_inode: the inode that the frames point to. The kernel keys futexes by
 *	it, so each space has its own.
 * @rmap_inode: the inode whose tree holds the space's VMAs. fork() gives no way
 *	to move a VMA to another, so forked relatives have this one in common.
 * @mm: the process of a private space, or NULL. Only a private space uses
 *	the fields below.
 * @file: the file of all the space's VMAs. Its last fput() ends the space.
 * @notifier: tells the space of changes to the process's mappings
 * @hash_node: the place in the table of vma/private_space.c, under its lock
 * @move: the VMA that mremap() is moving
 * @fork_holds_file: the reference that fork() made @file with has not been
 *	dropped yet; see vmp_private_space_get_forked()
 * @has_sealed: a discard has met a sealed VMA. It is never cleared, and needs no lock.
 *
 * @region, @number, @end, @mm, @file and the inodes are constant.
 */
struct vmp_space {
	struct vmp_region *region;
	struct list_head node;
	u32 number;
	pgoff_t end;
	struct xarray chunks;
	struct vmp_recent_chunk recent;
	struct vmp_hint hints[VMP_HINTS];
	struct vmp_window *window;
	struct inode *futex_inode;
	struct inode *rmap_inode;

	struct mm_struct *mm;
	struct file *file;
	struct mmu_interval_notifier notifier;
	struct hlist_node hash_node;
	struct vmp_move move;
	atomic_t fork_holds_file;
	bool has_sealed;
};

/**
 * vmp_space_create() - add an empty space to a region
 * @region: the region, which the caller keeps alive for as long as the space
 * @mm: the process of a private space, or NULL
 * @rmap_inode: the parent's in a forked space, or NULL
 *
 * Context: Takes region->lock.
 * Return: the space, or an ERR_PTR().
 */
struct vmp_space *vmp_space_create(struct vmp_region *region, struct mm_struct *mm,
				   struct inode *rmap_inode);

/**
 * vmp_space_destroy() - take a space out of its region, and free it
 * @space: the space, whose pages have been discarded
 *
 * Context: Takes region->lock.
 */
void vmp_space_destroy(struct vmp_space *space);

/**
 * vmp_space_from() - find a space by its number, or the next one
 * @region: the region
 * @number: the least number that will do
 *
 * Context: Called with region->lock held.
 * Return: the space, which may go once the lock is dropped; or NULL.
 */
struct vmp_space *vmp_space_from(struct vmp_region *region, u32 number);

#endif /* VMP_CORE_SPACE_H */
