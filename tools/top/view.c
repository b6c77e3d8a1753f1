// SPDX-License-Identifier: GPL-2.0
/* Turns successive readings of /proc/vmpolicy into rates and histories. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/libvmpolicy.h"
#include "top/view.h"
#include "util/printable.h"
#include "util/saving.h"
#include "util/units.h"

/* A counter that went back, because the module was reloaded, gives a rate of 0. */
static uint64_t per_second(uint64_t before, uint64_t now, double seconds)
{
	return seconds > 0 && now > before ? llround((now - before) / seconds) : 0;
}

static void read_totals(struct top_view *view, const struct vmpolicy_table *stat, double seconds)
{
	static const char *const names[TOP_EVENTS] = {
		[TOP_ZERO] = "faults_zero", [TOP_MINOR] = "faults_minor",
		[TOP_MAJOR] = "faults_major", [TOP_EVICTION] = "evictions",
	};
	uint64_t data_bytes = vmpolicy_table_number(stat, 0, "store_bytes");

	view->pool_frames = vmpolicy_table_number(stat, 0, "pool_frames");
	view->resident_pages = vmpolicy_table_number(stat, 0, "resident_pages");
	view->suspended_regions = vmpolicy_table_number(stat, 0, "suspended_regions");
	view->store_limit_bytes = vmpolicy_table_number(stat, 0, "store_limit_bytes");
	view->store_used_bytes = data_bytes + vmpolicy_table_number(stat, 0, "metadata_bytes");
	view->stored_pages = vmpolicy_table_number(stat, 0, "stored_pages");
	view->compression_ratio = data_bytes && view->stored_pages ?
		(double)view->stored_pages * vmpolicy_page_size() / data_bytes : NAN;
	for (size_t i = 0; i < TOP_EVENTS; i++) {
		uint64_t now = vmpolicy_table_number(stat, 0, names[i]);

		view->event_rates[i] = per_second(view->events[i], now, seconds);
		view->events[i] = now;
	}
}

static void read_region(struct top_region *region, const struct vmpolicy_table *table, size_t row)
{
#define NUMBER(name)	(region->name = vmpolicy_table_number(table, row, #name))
#define TEXT(name)	copy_printable(region->name, sizeof(region->name), \
				       vmpolicy_table_text(table, row, #name) ?: "")
	NUMBER(id);
	NUMBER(pid);
	NUMBER(resident);
	NUMBER(wss);
	NUMBER(quota);
	NUMBER(touched);
	NUMBER(fault_rate);
	NUMBER(slowdown_ppm);
	NUMBER(faults_major);
	TEXT(policy);
	TEXT(state);
	TEXT(comm);
	region->has_saving = row_saved_bytes(table, row, &region->saved_bytes);
}

/* An older module has no services, and then no total is known. */
static int64_t read_total_saving(void)
{
	struct vmpolicy_table services;
	int64_t total = 0, bytes;

	if (vmpolicy_read_services(&services))
		return 0;
	for (size_t row = 0; row < services.rows; row++)
		if (row_saved_bytes(&services, row, &bytes))
			total += bytes;
	vmpolicy_table_free(&services);
	return total;
}

static int compare_id(const void *left, const void *right)
{
	const struct top_region *a = left, *b = right;

	return (a->id > b->id) - (a->id < b->id);
}

static void extend_history(struct top_region *region, const struct top_view *view, double seconds)
{
	const struct top_region *old = NULL;
	size_t kept = 0;

	if (view->region_count)
		old = bsearch(region, view->regions, view->region_count, sizeof(*old), compare_id);
	region->major_rate = per_second(old ? old->faults_major : 0, region->faults_major, seconds);
	if (old) {
		kept = old->history_length - (old->history_length == TOP_HISTORY);
		memcpy(region->wss_history + 1, old->wss_history, kept * sizeof(uint64_t));
		memcpy(region->major_history + 1, old->major_history, kept * sizeof(uint64_t));
	}
	region->wss_history[0] = region->wss;
	region->major_history[0] = region->major_rate;
	region->history_length = kept + 1;
}

static const char *read_regions(struct top_view *view, double seconds)
{
	struct vmpolicy_table table;
	struct top_region *regions;

	if (view->by_service ? vmpolicy_read_services(&table) : vmpolicy_read_regions(&table))
		return vmpolicy_error();
	regions = calloc(table.rows + 1, sizeof(*regions));
	if (regions) {
		for (size_t row = 0; row < table.rows; row++) {
			read_region(&regions[row], &table, row);
			extend_history(&regions[row], view, seconds);
		}
		qsort(regions, table.rows, sizeof(*regions), compare_id);
		free(view->regions);
		view->regions = regions;
		view->region_count = table.rows;
	}
	vmpolicy_table_free(&table);
	return regions ? NULL : "no memory for the list of regions";
}

const char *top_switch_rows(struct top_view *view)
{
	view->by_service = !view->by_service;
	/* A service has the id of a region, and must not go on with that one's history. */
	view->region_count = 0;
	return read_regions(view, 0);
}

const char *top_refresh(struct top_view *view)
{
	uint64_t now_ns = monotonic_ns();
	double seconds = view->taken_ns ? (now_ns - view->taken_ns) / 1e9 : 0;
	struct vmpolicy_table stat;

	if (vmpolicy_read_stat(&stat))
		return vmpolicy_error();
	read_totals(view, &stat, seconds);
	vmpolicy_table_free(&stat);
	view->saved_bytes = read_total_saving();
	view->taken_ns = now_ns;
	return read_regions(view, seconds);
}
