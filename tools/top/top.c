// SPDX-License-Identifier: GPL-2.0
/* Chooses between the screen and plain lines, and prints the lines as text or JSON. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "lib/libvmpolicy.h"
#include "top/screen.h"
#include "top/top.h"
#include "util/json.h"
#include "util/message.h"
#include "util/units.h"

static const char *const rate_names[TOP_EVENTS] = {
	[TOP_ZERO] = "zero_per_s", [TOP_MINOR] = "minor_per_s", [TOP_MAJOR] = "major_per_s",
	[TOP_EVICTION] = "evictions_per_s",
};

static uint64_t kib(uint64_t pages)
{
	return pages * vmpolicy_page_size() / 1024;
}

void top_print_plain(const struct top_view *view)
{
	const uint64_t *rates = view->event_rates;

	printf("Pool: %s of %s\n", format_pages(view->resident_pages).text,
	       format_pages(view->pool_frames).text);
	printf("Store: %s of %s, holds %s", format_size(view->store_used_bytes).text,
	       format_size(view->store_limit_bytes).text, format_pages(view->stored_pages).text);
	if (isfinite(view->compression_ratio))
		printf(", ratio %.1f", view->compression_ratio);
	printf("\nFaults a second: %" PRIu64 " zero, %" PRIu64 " minor, %" PRIu64 " major; ",
	       rates[TOP_ZERO], rates[TOP_MINOR], rates[TOP_MAJOR]);
	printf("%" PRIu64 " evictions\n", rates[TOP_EVICTION]);
	printf("%4s %7s %-9s %-9s %11s %9s %9s %9s %7s %8s", "ID", "PID", "STATE", "POLICY",
	       "TOUCHED_KIB", "RES_KIB", "WSS_KIB", "QUOTA_KIB", "MAJOR/S", "PFF-RATE");
	printf(" %8s %9s %s\n", "SLOWDOWN", "SAVED_KIB", "COMMAND");
	for (size_t i = 0; i < view->region_count; i++) {
		const struct top_region *region = &view->regions[i];

		printf("%4" PRIu64 " %7" PRIu64 " %-9s %-9s %11" PRIu64 " %9" PRIu64 " %9" PRIu64,
		       region->id, region->pid, region->state, region->policy, kib(region->touched),
		       kib(region->resident), kib(region->wss));
		printf(" %9" PRIu64 " %7" PRIu64 " %8" PRIu64 " %8s", kib(region->quota),
		       region->major_rate, region->fault_rate,
		       format_percent(region->slowdown_ppm).text);
		if (region->has_saving)
			printf(" %9" PRId64 " %s\n", region->saved_bytes / 1024, region->comm);
		else
			printf(" %9s %s\n", "-", region->comm);
	}
	putchar('\n');
}

static void print_json_region(struct json *json, const struct top_region *region)
{
	json_begin_object(json, NULL);
	json_unsigned(json, "id", region->id);
	json_unsigned(json, "pid", region->pid);
	json_string(json, "state", region->state);
	json_string(json, "policy", region->policy);
	json_unsigned(json, "touched", region->touched);
	json_unsigned(json, "resident", region->resident);
	json_unsigned(json, "wss", region->wss);
	json_unsigned(json, "quota", region->quota);
	json_unsigned(json, rate_names[TOP_MAJOR], region->major_rate);
	json_unsigned(json, "fault_rate", region->fault_rate);
	json_unsigned(json, "slowdown_ppm", region->slowdown_ppm);
	if (region->has_saving)
		json_signed(json, "saved_bytes", region->saved_bytes);
	json_string(json, "comm", region->comm);
	json_end_object(json);
}

void top_print_json(const struct top_view *view)
{
	struct json json = { .out = stdout };

	json_begin_object(&json, NULL);
	json_unsigned(&json, "pool_frames", view->pool_frames);
	json_unsigned(&json, "resident_pages", view->resident_pages);
	json_unsigned(&json, "store_limit_bytes", view->store_limit_bytes);
	json_unsigned(&json, "store_used_bytes", view->store_used_bytes);
	json_unsigned(&json, "stored_pages", view->stored_pages);
	json_double(&json, "compression_ratio", view->compression_ratio);
	json_signed(&json, "saved_bytes", view->saved_bytes);
	for (size_t i = 0; i < TOP_EVENTS; i++)
		json_unsigned(&json, rate_names[i], view->event_rates[i]);
	json_begin_array(&json, view->by_service ? "services" : "regions");
	for (size_t i = 0; i < view->region_count; i++)
		print_json_region(&json, &view->regions[i]);
	json_end_array(&json);
	json_end_object(&json);
}

/* Each update waits before it prints, because a rate takes two readings. */
static int run_lines(struct top_view *view, uint64_t interval_ms, uint64_t count,
		     void (*print)(const struct top_view *view))
{
	const struct timespec interval = { interval_ms / 1000, interval_ms % 1000 * 1000000 };
	const char *failure;

	do {
		nanosleep(&interval, NULL);
		failure = top_refresh(view);
		if (failure)
			return cli_error("%s", failure);
		print(view);
	} while (!fflush(stdout) && --count);
	return 0;
}

int top_run(uint64_t interval_ms, uint64_t count, bool by_service,
	    void (*print)(const struct top_view *view))
{
	struct top_view view = { .by_service = by_service };
	const char *failure = top_refresh(&view);
	int status;

	if (failure)
		return cli_error("%s", failure);
	if (!print && isatty(STDOUT_FILENO) && strcmp(getenv("TERM") ?: "dumb", "dumb"))
		status = top_run_screen(&view, interval_ms ?: 1000, count);
	else
		status = run_lines(&view, interval_ms ?: 1000, count ?: !interval_ms,
				   print ?: top_print_plain);
	free(view.regions);
	return status;
}
