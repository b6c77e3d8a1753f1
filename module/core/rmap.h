/* SPDX-License-Identifier: GPL-2.0 */
/* The reverse map, which finds the PTEs of a space's pages in order to read or remove them. */
#ifndef VMP_CORE_RMAP_H
#define VMP_CORE_RMAP_H

#include "core/frame.h"

/**
 * vmp_rmap_harvest() - move the accessed bits of a range from its PTEs to its frames
 * @space: the space
 * @slots: the slot of @first
 * @first: the first page of the range
 * @last: the last page of the range, in the same chunk
 *
 * The frames also learn of mlock(). Until vmp_rmap_flush(), a CPU can use a page
 * through its TLB without setting the cleared bit again.
 *
 * Context: Called with region->lock held. Only tries i_mmap_rwsem, so while the
 * VMAs are changing, the bits stay in the PTEs for the next harvest.
 */
void vmp_rmap_harvest(struct vmp_space *space, struct vmp_slot *slots, pgoff_t first,
		      pgoff_t last);

/**
 * vmp_rmap_harvest_vma() - do as vmp_rmap_harvest(), for a caller that has the VMA
 * @region: the region
 * @vma: the VMA, which the caller has locked
 * @slot: the slot of @first
 * @first: the first page of the range, which lies in @vma
 * @last: the last page of the range, in the same chunk
 *
 * Context: Called with region->lock held.
 */
void vmp_rmap_harvest_vma(struct vmp_region *region, struct vm_area_struct *vma,
			  struct vmp_slot *slot, pgoff_t first, pgoff_t last);

static inline void vmp_rmap_harvest_frame(struct vmp_frame *frame)
{
	vmp_rmap_harvest(frame->space, frame->slot, frame->index, frame->index);
}

/**
 * struct vmp_rmap_walk - what one harvest of a frame leaves for the next; it starts zeroed
 * @space: NULL, or a private space whose i_mmap_rwsem is held
 * @vma: NULL, or the VMA of that space that was used last
 * @cleared: an accessed bit of that space has been cleared
 */
struct vmp_rmap_walk {
	struct vmp_space *space;
	struct vm_area_struct *vma;
	bool cleared;
};

/**
 * vmp_rmap_walk_harvest() - do as vmp_rmap_harvest_frame(), faster for one of many frames
 * @walk: the walk so far
 * @frame: the frame
 *
 * Context: Called with region->lock held, which is kept until vmp_rmap_walk_end().
 */
void vmp_rmap_walk_harvest(struct vmp_rmap_walk *walk, struct vmp_frame *frame);

/**
 * vmp_rmap_walk_end() - release what a walk holds
 * @walk: the walk, which can then start again
 */
void vmp_rmap_walk_end(struct vmp_rmap_walk *walk);

/**
 * vmp_rmap_flush() - flush the TLBs that could hide uses of harvested pages
 * @region: the region
 *
 * Context: Called with region->lock held. May drop and retake it.
 */
void vmp_rmap_flush(struct vmp_region *region);

/**
 * vmp_rmap_unmap() - remove the PTEs of a range
 * @space: the space
 * @first: the first page of the range
 * @last: the last page of the range
 *
 * Context: Called without region->lock. The caller keeps the space alive, by a
 * busy frame or mmap_lock. Takes i_mmap_rwsem.
 */
void vmp_rmap_unmap(struct vmp_space *space, pgoff_t first, pgoff_t last);

/**
 * vmp_rmap_unmap_frames() - remove all PTEs of some frames, with few TLB flushes
 * @frames: frames that the caller has made busy
 * @count: how many there are, at most %VMP_MAX_BATCH
 *
 * Context: Called without region->lock. Takes i_mmap_rwsem, and tries mmap_lock.
 */
void vmp_rmap_unmap_frames(struct vmp_frame **frames, unsigned int count);

/**
 * vmp_rmap_unmap_relatives() - remove the PTEs by which other owners map a page of core/cow.h
 * @rmap_inode: the inode whose tree holds their VMAs
 * @folio: the page's RAM
 *
 * The PTEs under mlock() stay.
 *
 * Context: Called without any region->lock. Takes i_mmap_rwsem.
 */
void vmp_rmap_unmap_relatives(struct inode *rmap_inode, struct folio *folio);

/**
 * vmp_rmap_is_mlocked() - tell whether a page is under mlock()
 * @space: the space
 * @index: the page
 *
 * Context: As for vmp_rmap_unmap().
 * Return: true if any VMA that maps the page has VM_LOCKED.
 */
bool vmp_rmap_is_mlocked(struct vmp_space *space, pgoff_t index);

/**
 * vmp_rmap_may_be_mlocked() - like vmp_rmap_is_mlocked(), under region->lock
 * @space: the space
 * @index: the page
 *
 * Context: Only tries i_mmap_rwsem.
 * Return: true if the page is under mlock(), or the VMAs are changing just now.
 */
bool vmp_rmap_may_be_mlocked(struct vmp_space *space, pgoff_t index);

#endif /* VMP_CORE_RMAP_H */
