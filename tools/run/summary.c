// SPDX-License-Identifier: GPL-2.0
/* Prints what `vmpolicy run` says on standard error when the program has ended. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "run/summary.h"
#include "util/json.h"
#include "util/message.h"
#include "util/process.h"
#include "util/units.h"

/* The saving is what the pages would have taken as ordinary memory, less what they took here. */
static int64_t bytes_saved(const struct vmpolicy_stats *stats)
{
	return (int64_t)(stats->peak_touched * vmpolicy_page_size() - stats->peak_bytes);
}

/* Returns the oldest process that the program has left behind, or 0. */
static pid_t survivor_of(const struct vmpolicy_stats *stats)
{
	char state = process_status((pid_t)stats->pid).state;

	return state && state != 'Z' && (pid_t)stats->pid != getpid() ? (pid_t)stats->pid : 0;
}

static void print_text(const struct vmpolicy_stats *stats, uint64_t outside_bytes)
{
	pid_t survivor = survivor_of(stats);
	int64_t saved = bytes_saved(stats);

	fprintf(stderr,
		"vmpolicy: peak working set %s, peak resident %s\n"
		"vmpolicy: faults: %llu major, %llu minor, %llu first touches\n"
		"vmpolicy: RAM %s %s: at their peaks, %s of pages took %s\n",
		format_pages(stats->peak_wss).text, format_pages(stats->peak_resident).text,
		stats->faults_major, stats->faults_minor, stats->faults_zero,
		saved < 0 ? "lost" : "saved", format_size(llabs(saved)).text,
		format_pages(stats->peak_touched).text, format_size(stats->peak_bytes).text);
	if (stats->evictions)
		fprintf(stderr, "vmpolicy: CPU time: %llu ms for paging, %llu ms in the program\n",
			stats->paging_ns / 1000000, stats->virtual_time_ms);
	if (outside_bytes)
		fprintf(stderr, "vmpolicy: another %s stayed outside the pool\n",
			format_size(outside_bytes).text);
	if (survivor)
		fprintf(stderr, "vmpolicy: service %llu goes on in process %d; see %s\n",
			stats->origin, survivor, "'vmpolicy stat --services'");
}

static void print_json(const struct vmpolicy_stats *stats, const struct vmpolicy_settings *settings,
		       int status, uint64_t outside_bytes)
{
	struct json json = { .out = stderr };

	json_begin_object(&json, NULL);
	json_unsigned(&json, "region", stats->region);
	json_signed(&json, "status", status);
	json_string(&json, "policy", settings->policy);
	json_unsigned(&json, "limit_bytes", settings->limit * vmpolicy_page_size());
	json_unsigned(&json, "peak_wss_bytes", stats->peak_wss * vmpolicy_page_size());
	json_unsigned(&json, "peak_resident_bytes", stats->peak_resident * vmpolicy_page_size());
	json_unsigned(&json, "peak_touched_bytes", stats->peak_touched * vmpolicy_page_size());
	json_unsigned(&json, "peak_ram_bytes", stats->peak_bytes);
	json_signed(&json, "saved_bytes", bytes_saved(stats));
	json_unsigned(&json, "faults_zero", stats->faults_zero);
	json_unsigned(&json, "faults_minor", stats->faults_minor);
	json_unsigned(&json, "faults_major", stats->faults_major);
	json_unsigned(&json, "evictions", stats->evictions);
	json_unsigned(&json, "pages_restored", stats->pages_restored);
	json_unsigned(&json, "virtual_time_ms", stats->virtual_time_ms);
	json_unsigned(&json, "pages_overflowed", stats->service_overflowed);
	json_unsigned(&json, "ram_bytes", settings->ram_bytes);
	json_unsigned(&json, "outside_bytes", outside_bytes);
	json_unsigned(&json, "paging_ms", stats->paging_ns / 1000000);
	json_unsigned(&json, "max_slowdown_ppm", settings->slowdown_ppm);
	json_signed(&json, "surviving_pid", survivor_of(stats));
	json_end_object(&json);
}

void run_print_summary(int device, int status, uint64_t outside_bytes, bool as_json)
{
	struct vmpolicy_settings settings;
	struct vmpolicy_service service;

	if (vmpolicy_get_service(device, VMPOLICY_REGION_SELF, &service) ||
	    vmpolicy_get_settings(device, VMPOLICY_REGION_SELF, &settings))
		cli_library_error();
	else if (as_json)
		print_json(&service.total, &settings, status, outside_bytes);
	else
		print_text(&service.total, outside_bytes);
}

void run_explain_sigbus(const struct vmpolicy_table *before)
{
	static const struct {
		const char *counter;
		const char *explanation;
	} refusals[] = {
		{ "refused_store_full", "the store was full; raise store_size or the limit" },
		{ "refused_store_cap", "the region reached its store_cap or its ram; raise that" },
		{ "refused_pool_held", "all frames were pinned or locked; raise pool_size" },
		{ "refused_no_memory", "the system was out of memory" },
		{ "refused_corrupt", "a stored page was corrupt; see dmesg" },
		{ "refused_snapshot", "fork could not copy the memory; raise store_size" },
	};
	struct vmpolicy_table now;

	if (vmpolicy_read_stat(&now))
		return;
	for (size_t i = 0; i < ARRAY_LENGTH(refusals); i++)
		if (vmpolicy_table_number(&now, 0, refusals[i].counter) >
		    vmpolicy_table_number(before, 0, refusals[i].counter))
			cli_error("the program died of SIGBUS, and the module refused a fault: %s",
				  refusals[i].explanation);
	vmpolicy_table_free(&now);
}
