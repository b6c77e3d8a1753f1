/* SPDX-License-Identifier: GPL-2.0 */
/* Estimates LRU stack distances from repeated scans of one region. */
#ifndef RECORD_REUSE_H
#define RECORD_REUSE_H

#include "recording/recording.h"
#include "vmpolicy.h"

/**
 * struct page_list - the tracked pages of one scan
 * @pages: the pages, in the order of the scan
 * @count: the number of @pages
 * @room: the capacity of @pages
 */
struct page_list {
	struct tracked_page *pages;
	size_t count, room;
};

/**
 * struct reuse_tracker - what scans have shown of one region; starts zeroed
 * @known: the last complete scan
 * @scanned: the scan in progress
 * @sample_shift: one page in 2^sample_shift is tracked
 * @last_scan_ms: how long the last scan took, in virtual time
 */
struct reuse_tracker {
	struct page_list known, scanned;
	unsigned int sample_shift;
	uint64_t last_scan_ms;
};

/**
 * page_is_in_sample() - choose one page in 2^@shift by hash
 * @space: the page's space
 * @index: its index
 * @shift: the size of the sample. A higher one gives a part of the same pages.
 *
 * Return: true if the page is chosen.
 */
bool page_is_in_sample(uint32_t space, uint64_t index, unsigned int shift);

/**
 * reuse_add_page() - add the next page of a scan
 * @tracker: the region's tracker
 * @page: the page
 *
 * Return: false if there is no memory for it.
 */
bool reuse_add_page(struct reuse_tracker *tracker, const struct vmpolicy_page *page);

/**
 * reuse_end_scan() - compare a complete scan with the one before
 * @tracker: the region's tracker
 * @began_ms: the region's virtual time before the scan
 * @ended_ms: its virtual time after the scan
 * @reuse: the totals to which the uses found are added
 */
void reuse_end_scan(struct reuse_tracker *tracker, uint64_t began_ms, uint64_t ended_ms,
		    struct recorded_reuse *reuse);

/**
 * reuse_drop_scan() - forget a scan that could not be completed
 * @tracker: the region's tracker
 */
void reuse_drop_scan(struct reuse_tracker *tracker);

/**
 * reuse_free() - free a tracker's lists
 * @tracker: the region's tracker
 */
void reuse_free(struct reuse_tracker *tracker);

#endif /* RECORD_REUSE_H */
