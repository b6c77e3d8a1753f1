/* SPDX-License-Identifier: GPL-2.0 */
/* Tracks the regions that a recording follows, as they come and go. */
#ifndef RECORD_REGIONS_H
#define RECORD_REGIONS_H

#include <sys/types.h>

#include "record/costs.h"
#include "record/reuse.h"

/**
 * struct followed_region - a region that is being recorded
 * @next: the next in the list
 * @stats: its latest counters
 * @summary: its "region" line
 * @ages: its "ages" line, from the latest scan
 * @tracker: what earlier scans showed of its pages
 * @costs: what they showed of the cost of paging them
 * @service_ms: the CPU time of its service when that was last read
 * @scanned_at_ms: when the latest scan began, in its virtual time
 * @gone: the latest update did not find it
 */
struct followed_region {
	struct followed_region *next;
	struct vmpolicy_stats stats;
	struct recorded_region summary;
	struct recorded_ages ages;
	struct reuse_tracker tracker;
	struct cost_tracker costs;
	uint64_t service_ms;
	uint64_t scanned_at_ms;
	bool gone;
};

/**
 * struct followed - the regions of one recording
 * @device: a descriptor of the device
 * @origin: the regions of this origin are followed
 * @pid: unless it is 0, so are those of this process and its descendants
 * @scan_gap_ms: the least virtual time between a region's scans
 * @regions: the list of regions
 * @totals: the sums over the regions; counts of events include those that have gone
 * @reuse: the reuse seen since the recorder last cleared it
 */
struct followed {
	int device;
	uint64_t origin;
	pid_t pid;
	uint64_t scan_gap_ms;
	struct followed_region *regions;
	struct recorded_sample totals;
	struct recorded_reuse reuse;
};

/**
 * followed_update() - find new regions, update the totals, and scan the regions that are due
 * @followed: the regions
 *
 * Regions that have gone are marked, and stay in the list.
 *
 * Return: 0, or -1 after printing the cause.
 */
int followed_update(struct followed *followed);

/**
 * followed_remove() - unlink a region and free it
 * @link: the pointer to it in the list, which then points to the next
 */
void followed_remove(struct followed_region **link);

#endif /* RECORD_REGIONS_H */
