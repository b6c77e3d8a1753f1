/* SPDX-License-Identifier: GPL-2.0 */
/* What the ioctls, procfs and debugfs tell users about regions and their pages. */
#ifndef VMP_API_INSPECT_H
#define VMP_API_INSPECT_H

#include "core/region.h"

/**
 * vmp_inspect_region() - report a region's figures
 * @region: the region
 * @stats: receives the figures
 * @comm: TASK_COMM_LEN bytes that receive the name of its process, or NULL
 *
 * Context: Takes region->lock.
 * Return: true if that process still exists.
 */
bool vmp_inspect_region(struct vmp_region *region, struct vmpolicy_stats *stats, char *comm);

/**
 * vmp_inspect_events() - add counts of events to the figures for a user
 * @events: the counts
 * @stats: the figures
 */
void vmp_inspect_events(const struct vmp_events *events, struct vmpolicy_stats *stats);

/**
 * vmp_inspect_pages() - list a region's touched pages in order
 * @region: the region
 * @number: the number of the space to start in
 * @index: the page to start at. It and @number are moved past the last page listed.
 * @pages: receives the pages
 * @room: the most pages to list
 *
 * Context: Takes region->lock.
 * Return: the number of pages listed, which is 0 at the end.
 */
unsigned int vmp_inspect_pages(struct vmp_region *region, u32 *number, u64 *index,
			       struct vmpolicy_page *pages, unsigned int room);

/**
 * vmp_inspect_scan() - carry out a SCAN ioctl
 * @region: the region that it names
 * @scan: its argument
 *
 * Context: Takes region->lock.
 * Return: 0, or a negative errno.
 */
int vmp_inspect_scan(struct vmp_region *region, struct vmpolicy_scan *scan);

/**
 * vmp_inspect_page_states() - carry out a PAGE_STATES ioctl
 * @request: its argument
 *
 * Context: Takes the caller's mmap_lock for reading, and each region's lock in turn.
 * Return: 0, or a negative errno.
 */
int vmp_inspect_page_states(const struct vmpolicy_page_states *request);

#endif /* VMP_API_INSPECT_H */
