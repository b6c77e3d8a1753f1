// SPDX-License-Identifier: GPL-2.0
/* Finds the regions that a recording follows, sums their counters and scans their pages. */
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#include "lib/libvmpolicy.h"
#include "record/bands.h"
#include "record/regions.h"
#include "util/message.h"
#include "util/process.h"

#define SCAN_CHUNK	4096

static bool descends_from(pid_t pid, pid_t ancestor)
{
	while (pid && pid != ancestor)
		pid = process_status(pid).parent;
	return pid;
}

static bool should_follow(const struct followed *followed, uint64_t origin, pid_t pid)
{
	if (origin == followed->origin)
		return true;
	return followed->pid && pid != getpid() && descends_from(pid, followed->pid);
}

static struct followed_region *find_region(const struct followed *followed, uint64_t id)
{
	struct followed_region *region = followed->regions;

	while (region && region->summary.id != id)
		region = region->next;
	return region;
}

static void add_to_totals(struct recorded_sample *totals, const struct vmpolicy_stats *before,
			  const struct vmpolicy_stats *now)
{
	totals->regions++;
	totals->suspended += now->state == VMPOLICY_SUSPENDED;
	totals->wss += now->wss;
	totals->quota += now->touched ? now->quota : 0;
	if (now->fault_rate > totals->fault_rate)
		totals->fault_rate = now->fault_rate;

	/* Events are added as differences, so that their counts outlive the region. */
	totals->virtual_time_ms += now->virtual_time_ms - before->virtual_time_ms;
	totals->faults_zero += now->faults_zero - before->faults_zero;
	totals->faults_minor += now->faults_minor - before->faults_minor;
	totals->faults_major += now->faults_major - before->faults_major;
	totals->evictions += now->evictions - before->evictions;
	totals->suspensions += now->suspensions - before->suspensions;
	totals->paging_us += now->paging_ns / 1000 - before->paging_ns / 1000;
}

static void update_summary(struct followed_region *region, const struct vmpolicy_table *table,
			   size_t row)
{
	struct recorded_region *summary = &region->summary;

	snprintf(summary->comm, sizeof(summary->comm), "%s",
		 vmpolicy_table_text(table, row, "comm") ?: "");
	snprintf(summary->policy, sizeof(summary->policy), "%s",
		 vmpolicy_table_text(table, row, "policy") ?: "");
	summary->limit = vmpolicy_table_number(table, row, "limit");
	summary->pid = region->stats.pid;
	summary->peak_touched = region->stats.peak_touched;
	summary->peak_resident = region->stats.peak_resident;
	summary->peak_wss = region->stats.peak_wss;
	summary->faults_major = region->stats.faults_major;
}

static bool scan_pages(int device, struct followed_region *region, struct band_sums *bands)
{
	static struct vmpolicy_page pages[SCAN_CHUNK];
	struct vmpolicy_scan cursor = { .region = region->summary.id };
	int count;

	region->costs.scanned.count = 0;
	while ((count = vmpolicy_scan(device, &cursor, pages, SCAN_CHUNK)) > 0) {
		for (int i = 0; i < count; i++) {
			bands_add_page(bands, &pages[i]);
			costs_add_page(&region->costs, &pages[i]);
			if (!reuse_add_page(&region->tracker, &pages[i]))
				return false;
		}
	}
	return !count;
}

static void scan_region(struct followed *followed, struct followed_region *region)
{
	uint64_t began_ms = region->stats.virtual_time_ms;
	struct vmpolicy_scan cursor = { .region = region->summary.id };
	struct band_sums bands = {};
	struct vmpolicy_stats after;
	struct vmpolicy_page page;

	if (region->ages.count && began_ms - region->scanned_at_ms < followed->scan_gap_ms) {
		/* No scan is due, but a scan of one page keeps the module sampling at full rate. */
		vmpolicy_scan(followed->device, &cursor, &page, 1);
		return;
	}
	if (!scan_pages(followed->device, region, &bands) ||
	    vmpolicy_get_stats(followed->device, region->summary.id, &after)) {
		reuse_drop_scan(&region->tracker);
		return;
	}
	reuse_end_scan(&region->tracker, began_ms, after.virtual_time_ms, &followed->reuse);
	costs_end_scan(&region->costs, followed->device, region->summary.id, &followed->reuse);
	bands_finish(&bands, &region->ages);
	region->scanned_at_ms = began_ms;
}

/* Skips, without an error, a region that has just gone or that is another user's. */
static int update_row(struct followed *followed, const struct vmpolicy_table *table, size_t row)
{
	uint64_t id = vmpolicy_table_number(table, row, "id");
	struct followed_region *region = find_region(followed, id);
	struct vmpolicy_stats stats;

	if (!region && !should_follow(followed, vmpolicy_table_number(table, row, "origin"),
				      vmpolicy_table_number(table, row, "pid")))
		return 0;
	if (vmpolicy_get_stats(followed->device, id, &stats))
		return 0;
	if (!region) {
		region = calloc(1, sizeof(*region));
		if (!region)
			return cli_error("no memory to follow another region");
		region->summary.id = id;
		region->ages.region = id;
		region->next = followed->regions;
		followed->regions = region;
	}
	add_to_totals(&followed->totals, &region->stats, &stats);
	region->stats = stats;
	region->gone = false;
	update_summary(region, table, row);
	scan_region(followed, region);
	return 0;
}

/* Returns false if none of the service's regions is followed. */
static bool add_time_of_service(struct followed *followed, uint64_t origin, uint64_t cpu_ms)
{
	uint64_t before_ms = 0;
	bool found = false;

	for (struct followed_region *region = followed->regions; region; region = region->next) {
		if (region->stats.origin != origin)
			continue;
		before_ms = MAX(before_ms, region->service_ms);
		region->service_ms = cpu_ms;
		found = true;
	}
	followed->totals.cpu_ms += found ? cpu_ms - before_ms : 0;
	return found;
}

/* The regions' own sizes would count a page once for each relative that shares it. */
static int add_sizes_of_services(struct followed *followed)
{
	struct recorded_sample *totals = &followed->totals;
	struct vmpolicy_table table;

	if (vmpolicy_read_services(&table))
		return cli_library_error();
	for (size_t row = 0; row < table.rows; row++) {
		if (!add_time_of_service(followed, vmpolicy_table_number(&table, row, "id"),
					 vmpolicy_table_number(&table, row, "virtual_time_ms")))
			continue;
		totals->touched += vmpolicy_table_number(&table, row, "touched");
		totals->resident += vmpolicy_table_number(&table, row, "resident");
		totals->store_bytes += vmpolicy_table_number(&table, row, "store_bytes");
		totals->store_bytes += vmpolicy_table_number(&table, row, "overflow_pages") *
				       vmpolicy_page_size();
	}
	vmpolicy_table_free(&table);
	return 0;
}

int followed_update(struct followed *followed)
{
	struct recorded_sample *totals = &followed->totals;
	struct vmpolicy_table table;
	int failed = 0;

	if (vmpolicy_read_regions(&table)) {
		cli_library_error();
		return -1;
	}
	*totals = (struct recorded_sample){
		.virtual_time_ms = totals->virtual_time_ms,
		.faults_zero = totals->faults_zero,
		.faults_minor = totals->faults_minor,
		.faults_major = totals->faults_major,
		.evictions = totals->evictions,
		.suspensions = totals->suspensions,
		.cpu_ms = totals->cpu_ms,
		.paging_us = totals->paging_us,
	};
	for (struct followed_region *region = followed->regions; region; region = region->next)
		region->gone = true;
	for (size_t row = 0; row < table.rows && !failed; row++)
		failed = update_row(followed, &table, row);
	vmpolicy_table_free(&table);
	return failed || add_sizes_of_services(followed) ? -1 : 0;
}

void followed_remove(struct followed_region **link)
{
	struct followed_region *region = *link;

	*link = region->next;
	reuse_free(&region->tracker);
	free(region);
}
