// SPDX-License-Identifier: GPL-2.0
/*
 * Estimates LRU stack distances from repeated scans of one region.
 *
 * Under LRU, a use of a page faults unless there are as many frames as distinct
 * pages were used since its last use: its stack distance. A scan gives the time
 * of each page's last use. A page whose time has moved was used again, and its
 * distance is at most the number of pages last used since its earlier time.
 *
 * Where this approximates:
 *
 * - All uses of a page between two scans count as one. So the counts are lower
 *   bounds, and far too low for less memory than is in constant use.
 * - A page that is in use at scan after scan is probably used many times between
 *   them. Its distance is the number of such pages, without any that stream by.
 * - The access that first touches a page also sets its reference bit, which the
 *   next scan would take for a second use. That scan ignores the page.
 * - The module samples a large region less often than it is scanned. A scan in
 *   which no time has moved is taken to have seen no sample, and ends no streak.
 * - Of a large region, a sample chosen by hash stands for the whole.
 */
#include <stdlib.h>

#include "record/reuse.h"

#define MAX_TRACKED	(1U << 16)
/* A page is in constant use once this many scans in a row have seen it used. */
#define HOT_STREAK	3

struct tracked_page {
	uint64_t index;
	int64_t last_use_ms;	/* the latest time at which that use can have been */
	uint32_t space;
	uint32_t idle_ms;
	uint16_t gap;		/* if just reused: the bucket of the time since its earlier use */
	uint8_t streak;
	bool is_new, reused;
	bool unmoved;		/* its time of last use is as in the last scan */
};

bool page_is_in_sample(uint32_t space, uint64_t index, unsigned int shift)
{
	uint64_t hash = (index + ((uint64_t)space << 48)) * 0x9e3779b97f4a7c15ULL;

	/* A second round of mixing keeps any stride of pages from falling wholly in or out. */
	hash = (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9ULL;
	return !(hash >> 32 & ((1ULL << shift) - 1));
}

static bool is_tracked(const struct reuse_tracker *tracker, uint32_t space, uint64_t index)
{
	return page_is_in_sample(space, index, tracker->sample_shift);
}

static void halve_sample(struct reuse_tracker *tracker)
{
	struct page_list *list = &tracker->scanned;
	size_t kept = 0;

	tracker->sample_shift++;
	for (size_t i = 0; i < list->count; i++)
		if (is_tracked(tracker, list->pages[i].space, list->pages[i].index))
			list->pages[kept++] = list->pages[i];
	list->count = kept;
}

bool reuse_add_page(struct reuse_tracker *tracker, const struct vmpolicy_page *page)
{
	struct page_list *list = &tracker->scanned;

	while (list->count == MAX_TRACKED)
		halve_sample(tracker);
	if (!is_tracked(tracker, page->space, page->index))
		return true;
	if (list->count == list->room) {
		size_t room = list->room ? 2 * list->room : 256;
		struct tracked_page *pages = reallocarray(list->pages, room, sizeof(*pages));

		if (!pages)
			return false;
		list->pages = pages;
		list->room = room;
	}
	list->pages[list->count++] = (struct tracked_page){
		.index = page->index,
		.space = page->space,
		.idle_ms = page->idle_ms,
	};
	return true;
}

/* Returns @page's entry in the last scan, or NULL. Both scans are in order, so @at only rises. */
static const struct tracked_page *find_known(const struct page_list *known, size_t *at,
					     const struct tracked_page *page)
{
	for (; *at < known->count; ++*at) {
		const struct tracked_page *old = &known->pages[*at];

		if (old->space == page->space && old->index >= page->index)
			return old->index == page->index ? old : NULL;
		if (old->space > page->space)
			break;
	}
	return NULL;
}

/* The clock runs during a scan, so a use counts as new only if it is later beyond doubt. */
static void compare_page(const struct reuse_tracker *tracker, struct tracked_page *page,
			 const struct tracked_page *old, int64_t began_ms, int64_t ended_ms)
{
	page->last_use_ms = ended_ms - page->idle_ms;
	if (!old) {
		page->is_new = true;
	} else if (began_ms - page->idle_ms <= old->last_use_ms + 1) {
		page->last_use_ms = old->last_use_ms;
		page->streak = old->streak;
		page->is_new = old->is_new;
		page->unmoved = true;
	} else {
		page->reused = !old->is_new;
		page->streak = old->streak + (old->streak < HOT_STREAK);
		page->gap = bucket_of(ended_ms - old->last_use_ms + tracker->last_scan_ms);
	}
}

static void count_distances(const struct reuse_tracker *tracker, uint64_t now_ms,
			    struct recorded_reuse *reuse)
{
	const struct tracked_page *page, *first = tracker->scanned.pages;
	const struct tracked_page *end = first + tracker->scanned.count;
	uint64_t weight = 1ULL << tracker->sample_shift, steady = 0, hot = 0;
	uint64_t used_within[BUCKETS] = {};

	for (page = first; page < end; page++) {
		used_within[bucket_of(now_ms - page->last_use_ms)] += weight;
		steady += page->streak > 1 ? weight : 0;
		hot += page->streak == HOT_STREAK ? weight : 0;
	}
	for (size_t i = 1; i < BUCKETS; i++)
		used_within[i] += used_within[i - 1];
	for (page = first; page < end; page++) {
		uint64_t distance = page->streak > 1 ? steady : used_within[page->gap];

		if (page->reused)
			reuse->by_distance[bucket_of(distance)] += weight;
	}
	if (hot > reuse->hot)
		reuse->hot = hot;
}

static void end_streaks(struct page_list *list)
{
	for (size_t i = 0; i < list->count; i++) {
		if (list->pages[i].unmoved) {
			list->pages[i].streak = 0;
			list->pages[i].is_new = false;
		}
	}
}

void reuse_end_scan(struct reuse_tracker *tracker, uint64_t began_ms, uint64_t ended_ms,
		    struct recorded_reuse *reuse)
{
	struct page_list scanned = tracker->scanned;
	bool moved = false;
	size_t at = 0;

	for (size_t i = 0; i < scanned.count; i++) {
		struct tracked_page *page = &scanned.pages[i];
		const struct tracked_page *old = find_known(&tracker->known, &at, page);

		compare_page(tracker, page, old, began_ms, ended_ms);
		moved |= old && !page->unmoved;
	}
	if (moved) {
		end_streaks(&scanned);
		count_distances(tracker, ended_ms, reuse);
	}
	reuse->scans += scanned.count > 0;
	tracker->last_scan_ms = ended_ms - began_ms;
	tracker->scanned = tracker->known;
	tracker->known = scanned;
	reuse_drop_scan(tracker);
}

void reuse_drop_scan(struct reuse_tracker *tracker)
{
	tracker->scanned.count = 0;
}

void reuse_free(struct reuse_tracker *tracker)
{
	free(tracker->known.pages);
	free(tracker->scanned.pages);
}
