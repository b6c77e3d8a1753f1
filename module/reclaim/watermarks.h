/* SPDX-License-Identifier: GPL-2.0 */
/* When a region's paging daemon is woken. What it then does is in reclaim/daemon.c. */
#ifndef VMP_RECLAIM_WATERMARKS_H
#define VMP_RECLAIM_WATERMARKS_H

#include "core/region.h"

/**
 * struct vmp_watermarks - thresholds for a region's spare frames
 * @min: at or under this, a fault refills the buffer itself
 * @low: under this, the daemon is woken
 * @high: at this, the daemon stops
 */
struct vmp_watermarks {
	unsigned long min, low, high;
};

/**
 * vmp_watermarks() - work out a region's watermarks
 * @region: the region
 *
 * Return: free_min, free_low and free_high, put in order and scaled down for a small region.
 */
struct vmp_watermarks vmp_watermarks(const struct vmp_region *region);

/**
 * vmp_spare_frames() - count the frames that a region's faults can have without unmapping
 * @region: the region
 *
 * Context: Called with region->lock held.
 * Return: its buffered frames, plus the free ones that it is allowed to take.
 */
unsigned long vmp_spare_frames(const struct vmp_region *region);

/**
 * vmp_daemon_wake_to_clean() - wake the daemon if frames are waiting to be cleaned
 * @region: the region
 *
 * Context: Called with region->lock held.
 */
void vmp_daemon_wake_to_clean(struct vmp_region *region);

/**
 * vmp_daemon_wake_to_trim() - wake the daemon if the region is over its quota or its service's ram
 * @region: the region
 *
 * Context: Called with region->lock held.
 */
void vmp_daemon_wake_to_trim(struct vmp_region *region);

/**
 * vmp_daemon_wake_for_orphans() - wake the daemon if the service has an orphan to evict
 * @region: the region
 *
 * Context: Called with region->lock held.
 */
void vmp_daemon_wake_for_orphans(struct vmp_region *region);

/**
 * vmp_daemon_wake_if_low() - wake the daemon if the spare frames are under the low watermark
 * @region: the region
 *
 * Context: Called with region->lock held.
 */
void vmp_daemon_wake_if_low(struct vmp_region *region);

#endif /* VMP_RECLAIM_WATERMARKS_H */
