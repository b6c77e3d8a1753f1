/* SPDX-License-Identifier: GPL-2.0 */
/* Evicting pages for having been unused, although nothing needs their frames. */
#ifndef VMP_RECLAIM_COLD_H
#define VMP_RECLAIM_COLD_H

#include "core/frame.h"

/**
 * struct vmp_coldness - what makes a page cold. One of the two is zero.
 * @age_ms: it has been unused for at least this much virtual time
 * @idle_scans: more scans for idle pages than this have come since its last use
 */
struct vmp_coldness {
	u32 age_ms;
	unsigned int idle_scans;
};

static inline bool vmp_frame_is_cold(const struct vmp_frame *frame, struct vmp_coldness coldness)
{
	if (frame->busy || frame->incompressible)
		return false;
	if (coldness.idle_scans)
		return frame->idle_scans > coldness.idle_scans;
	return vmp_frame_region(frame)->set.now - vmp_slot_last_use(frame->slot) >= coldness.age_ms;
}

/**
 * struct vmp_cold_pass - one call of vmp_reclaim_cold()
 * @coldness: which pages are cold
 * @left: how many more of them may be taken
 * @cursor: where the search goes on
 * @freed: counts the frames freed
 * @freed_in_window: counts those of them whose pages are in the working set
 */
struct vmp_cold_pass {
	struct vmp_coldness coldness;
	unsigned long left;
	struct vmp_cursor cursor;
	unsigned long freed, freed_in_window;
};

/**
 * vmp_reclaim_cold() - evict a region's cold pages, and those in its buffer
 * @region: the region, which keeps its minimum
 * @pass: the request and its outcome
 *
 * This is only for saving RAM. So a page that does not compress keeps its frame,
 * nothing overflows, and a quarter of the store stays free for faults.
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: true if it has stopped only because it has taken as many pages as it may.
 */
bool vmp_reclaim_cold(struct vmp_region *region, struct vmp_cold_pass *pass);

#endif /* VMP_RECLAIM_COLD_H */
