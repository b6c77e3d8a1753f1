/* SPDX-License-Identifier: GPL-2.0 */
/* Which resident pages keep their stored copy. */
#ifndef VMP_COPIES_H
#define VMP_COPIES_H

#include "core/frame.h"

/* These two need the region's lock. */
void vmp_copies_note_restore(struct vmp_frame *frame, bool write);
void vmp_copies_note_eviction(const struct vmp_frame *frame);

/* Drops all that would free any RAM. Takes the lock. */
void vmp_copies_drop(struct vmp_region *region);

#endif /* VMP_COPIES_H */
