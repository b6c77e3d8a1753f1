/* SPDX-License-Identifier: GPL-2.0 */
/* Measures on a sample of a region's pages how they compress, and what paging them would cost. */
#ifndef RECORD_COSTS_H
#define RECORD_COSTS_H

#include "recording/recording.h"
#include "vmpolicy.h"

#define COST_SAMPLE_PAGES	256

/**
 * struct cost_sample - the sampled pages of one scan
 * @pages: the pages, in the order of the scan
 * @count: the number of @pages
 */
struct cost_sample {
	struct vmpolicy_page pages[COST_SAMPLE_PAGES];
	size_t count;
};

/**
 * struct cost_tracker - what scans have shown of one region's sample; starts zeroed
 * @known: the last complete scan
 * @scanned: the scan in progress
 * @halvings: how often the sample has been halved in order to fit
 */
struct cost_tracker {
	struct cost_sample known, scanned;
	unsigned int halvings;
};

/**
 * costs_add_page() - add the next page of a scan
 * @tracker: the region's tracker
 * @page: the page
 */
void costs_add_page(struct cost_tracker *tracker, const struct vmpolicy_page *page);

/**
 * costs_end_scan() - count what a complete scan shows, and probe a few of its pages
 * @tracker: the region's tracker
 * @device: a descriptor of the device
 * @region: the region's id
 * @reuse: the totals to add to
 */
void costs_end_scan(struct cost_tracker *tracker, int device, uint64_t region,
		    struct recorded_reuse *reuse);

/**
 * costs_time_first_touch() - measure a fault that does nothing but map a new page
 *
 * Return: its CPU time in nanoseconds, or 0 if there is no memory to try with.
 */
uint64_t costs_time_first_touch(void);

#endif /* RECORD_COSTS_H */
