/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Holds what `vmpolicy top` shows. Sizes are in pages unless their names say otherwise, and
 * rates are per second of the wall clock.
 */
#ifndef TOP_VIEW_H
#define TOP_VIEW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TOP_HISTORY	32

/**
 * struct top_region - one region's row, or one service's
 * @id: the region's id
 * @pid: its process
 * @policy: its policy's name
 * @state: its state, as /proc/vmpolicy/regions names it
 * @comm: its process's name, made printable
 * @resident: the frames that it holds
 * @wss: its working set
 * @quota: the frames that it may hold
 * @touched: its pages, resident or stored
 * @fault_rate: the module's own figure, which is per second of virtual time
 * @slowdown_ppm: what paging has lately added to its CPU time
 * @saved_bytes: the RAM that it saves, or loses if this is negative
 * @has_saving: @saved_bytes is valid, which it is not for a region with forked relatives
 * @faults_major: its major faults so far
 * @major_rate: its major faults a second since the last reading
 * @wss_history: recent values of @wss, the newest first
 * @major_history: recent values of @major_rate, the newest first
 * @history_length: the number of values in each history
 */
struct top_region {
	uint64_t id, pid;
	char policy[16], state[16], comm[64];
	uint64_t resident, wss, quota, touched;
	uint64_t fault_rate, slowdown_ppm;
	int64_t saved_bytes;
	bool has_saving;
	uint64_t faults_major, major_rate;
	uint64_t wss_history[TOP_HISTORY], major_history[TOP_HISTORY];
	size_t history_length;
};

enum top_event { TOP_ZERO, TOP_MINOR, TOP_MAJOR, TOP_EVICTION, TOP_EVENTS };

/**
 * struct top_view - one reading of the module
 * @taken_ns: when it was taken, by monotonic_ns()
 * @pool_frames: the size of the pool
 * @resident_pages: the frames in use
 * @suspended_regions: the number of regions that are suspended
 * @store_limit_bytes: the RAM that the store may take
 * @store_used_bytes: the RAM that stored data and metadata take
 * @stored_pages: the pages in the store
 * @compression_ratio: stored pages over their RAM; NAN while the store takes none for data
 * @saved_bytes: the RAM that all services save together
 * @events: the counts so far, by enum top_event
 * @event_rates: their rates since the last reading
 * @by_service: each row of @regions is a whole service
 * @regions: the regions in order of id, which the caller frees at the end
 * @region_count: the number of @regions
 */
struct top_view {
	uint64_t taken_ns;
	uint64_t pool_frames, resident_pages, suspended_regions;
	uint64_t store_limit_bytes, store_used_bytes, stored_pages;
	double compression_ratio;
	int64_t saved_bytes;
	uint64_t events[TOP_EVENTS], event_rates[TOP_EVENTS];
	bool by_service;
	struct top_region *regions;
	size_t region_count;
};

/**
 * top_refresh() - read the module again, and update the rates and histories
 * @view: the last reading; zeroed before the first call, but for its by_service
 *
 * Return: NULL, or the cause of a failure for the caller to print.
 */
const char *top_refresh(struct top_view *view);

/**
 * top_switch_rows() - change between a row for each region and one for each service
 * @view: the last reading
 *
 * Return: as for top_refresh().
 */
const char *top_switch_rows(struct top_view *view);

#endif /* TOP_VIEW_H */
