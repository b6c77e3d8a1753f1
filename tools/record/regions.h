/* SPDX-License-Identifier: GPL-2.0 */
/* The regions that a recording follows, as they come and go. */
#ifndef RECORD_REGIONS_H
#define RECORD_REGIONS_H

#include <sys/types.h>

#include "record/reuse.h"

struct followed_region {
	struct followed_region *next;
	struct vmpolicy_stats stats;	/* the latest */
	struct recorded_region summary;
	struct recorded_ages ages;
	struct reuse_tracker tracker;
	uint64_t scanned_at_ms;		/* in its virtual time */
	bool gone;
};

struct followed {
	int device;
	uint64_t origin;
	pid_t pid;
	uint64_t scan_gap_ms;		/* the least virtual time between a region's scans */
	struct followed_region *regions;
	struct recorded_sample totals;
	struct recorded_reuse reuse;	/* since it was last cleared */
};

/*
 * Finds new regions, brings the totals up to date, scans the regions that are
 * due, and marks those that are gone. Returns 0, or -1 after printing the cause.
 */
int followed_update(struct followed *followed);
/* Frees the region that @link points to, and links the next in its place. */
void followed_remove(struct followed_region **link);

#endif /* RECORD_REGIONS_H */
