/* SPDX-License-Identifier: GPL-2.0 */
/* Bringing pages in. Everything here needs the region's lock, and drops it. */
#ifndef VMP_FETCH_H
#define VMP_FETCH_H

#include "core/frame.h"

struct vmp_fetch {
	struct vmp_space *space;
	pgoff_t index;
	bool write;
	enum vmpolicy_fault_kind kind;	/* out */
	bool stalled;			/* counted by PSI, until vmp_fetch_done() */
	unsigned long psi_flags;
};

/*
 * Returns the page's frame, not busy; the caller places it before it unlocks.
 * Errors are vmp_alloc_frame()'s, and -EIO for a page that does not decompress.
 */
struct vmp_frame *vmp_fetch_page(struct vmp_fetch *fetch);
void vmp_fetch_done(struct vmp_fetch *fetch);

/* Notes a use of the page, and makes it ACTIVE unless it is held. */
void vmp_fetch_touch(struct vmp_frame *frame);

/*
 * Restores a page of the space with this @number: 1, or 0 if it is not stored.
 * -EBUSY if no frame comes easily, or -EIO.
 */
int vmp_prefetch_page(struct vmp_region *region, u32 number, pgoff_t index,
		    enum vmp_frame_state state);
/* For a major fault in @vma. */
void vmp_read_ahead(struct vmp_fetch *fetch, struct vm_area_struct *vma);
/* Moves a page that was read ahead in vain to the buffer. Keeps the lock. */
void vmp_evict_unused_readahead(struct vmp_frame *frame);

#endif /* VMP_FETCH_H */
