/* SPDX-License-Identifier: GPL-2.0 */
/* Estimates LRU stack distances from repeated scans of one region. */
#ifndef RECORD_REUSE_H
#define RECORD_REUSE_H

#include "recording/recording.h"
#include "vmpolicy.h"

struct page_list {
	struct tracked_page *pages;	/* in the order of a scan */
	size_t count, room;
};

/* Starts zeroed. */
struct reuse_tracker {
	struct page_list known, scanned;
	unsigned int sample_shift;	/* one page in 2^thinning is tracked */
	uint64_t last_scan_ms;	/* how long the last scan took, in virtual time */
};

/* Takes the next page of a scan. Returns false if there is no memory for it. */
bool reuse_add_page(struct reuse_tracker *tracker, const struct vmpolicy_page *page);
/* Adds to @reuse what the scan showed. The times are the region's, before and after it. */
void reuse_end_scan(struct reuse_tracker *tracker, uint64_t began_ms, uint64_t ended_ms,
		    struct recorded_reuse *reuse);
void reuse_drop_scan(struct reuse_tracker *tracker);
void reuse_free(struct reuse_tracker *tracker);

#endif /* RECORD_REUSE_H */
