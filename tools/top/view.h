/* SPDX-License-Identifier: GPL-2.0 */
/* What vmpolicy top shows. */
#ifndef TOP_VIEW_H
#define TOP_VIEW_H

#include <stddef.h>
#include <stdint.h>

#define TOP_HISTORY	32

/* Sizes are in pages, and rates are per second of the wall clock. */
struct top_region {
	uint64_t id, pid;
	char policy[16], state[16], comm[64];
	uint64_t resident, wss, quota, touched;
	uint64_t fault_rate;	/* the module's, in virtual time */
	uint64_t faults_major, major_rate;
	/* The newest first. */
	uint64_t wss_history[TOP_HISTORY], major_history[TOP_HISTORY];
	size_t history_length;
};

enum top_event { TOP_ZERO, TOP_MINOR, TOP_MAJOR, TOP_EVICTION, TOP_EVENTS };

struct top_view {
	uint64_t taken_ns;
	uint64_t pool_frames, resident_pages, suspended_regions;
	uint64_t store_limit_bytes, store_used_bytes, stored_pages;
	double compression_ratio;	/* NAN while the store takes no RAM for data */
	uint64_t events[TOP_EVENTS], event_rates[TOP_EVENTS];
	struct top_region *regions;	/* in order of id */
	size_t region_count;
};

/* Reads the module again into @view, which starts zeroed. Returns NULL, or why it cannot. */
const char *top_refresh(struct top_view *view);

#endif /* TOP_VIEW_H */
