/* SPDX-License-Identifier: GPL-2.0 */
/* From frames to their PTEs: the only code that reads or changes page tables. */
#ifndef VMP_RMAP_H
#define VMP_RMAP_H

#include "core/frame.h"

/*
 * Moves the PTEs' accessed bits into the frames, and notes their dirty bits and
 * mlock. @slots is that of @first, and the range lies within one chunk.
 */
void vmp_rmap_harvest(struct vmp_space *space, struct vmp_slot *slots, pgoff_t first,
		      pgoff_t last);

static inline void vmp_rmap_harvest_frame(struct vmp_frame *frame)
{
	vmp_rmap_harvest(frame->space, frame->slot, frame->index, frame->index);
	vmp_frame_region(frame)->probed = frame;
}

/* Until this, a page whose bit was harvested can be used without setting it again. */
void vmp_rmap_flush(struct vmp_region *region);

/*
 * These need no lock. Unmapping a PTE whose accessed bit has not been harvested
 * makes its frame count as dirty.
 */
void vmp_rmap_unmap(struct vmp_space *space, pgoff_t first, pgoff_t last);
bool vmp_rmap_is_mlocked(struct vmp_space *space, pgoff_t index);

#endif /* VMP_RMAP_H */
