// SPDX-License-Identifier: GPL-2.0
/* Reads the module's counters and prints them, once or at an interval. */
#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "stat/formats.h"
#include "stat/stat.h"
#include "util/message.h"
#include "util/printable.h"
#include "util/saving.h"
#include "util/units.h"

#define LINES_PER_HEADER	22
#define REGION_ROW		"%6s %7s %-11s %-9s %9s %9s %9s %9s %9s %9s %8s %10s  %s\n"
#define SERVICE_ROW		"%6s %7s %7s %-9s %9s %9s %9s %9s %9s %9s %9s %8s %10s  %s\n"
#define RATE_ROW		"%7s %4s %9s %9s %9s %9s %5s %8s %8s %8s %8s\n"

struct sample {
	struct vmpolicy_table counters;
	uint64_t time_ns;
};

static uint64_t counter_value(const struct sample *sample, const char *name)
{
	return vmpolicy_table_number(&sample->counters, 0, name);
}

static void print_counters(const struct vmpolicy_table *counters)
{
	for (size_t i = 0; i < counters->columns; i++)
		printf("%-22s %12s\n", counters->names[i], counters->cells[i]);
}

static const char *text_cell(const struct vmpolicy_table *regions, size_t row, const char *name)
{
	const char *text = vmpolicy_table_text(regions, row, name);

	return text ? text : "-";
}

static struct short_text size_cell(const struct vmpolicy_table *regions, size_t row,
				   const char *name)
{
	return format_pages(vmpolicy_table_number(regions, row, name));
}

static struct short_text slowdown_cell(const struct vmpolicy_table *table, size_t row)
{
	if (!vmpolicy_table_text(table, row, "slowdown_ppm"))
		return (struct short_text){ "-" };
	return format_percent(vmpolicy_table_number(table, row, "slowdown_ppm"));
}

static struct short_text saved_cell(const struct vmpolicy_table *table, size_t row)
{
	int64_t bytes;

	if (!row_saved_bytes(table, row, &bytes))
		return (struct short_text){ "-" };
	return format_signed_size(bytes);
}

static void print_regions(const struct vmpolicy_table *regions)
{
	char comm[64];

	printf(REGION_ROW, "id", "pid", "policy", "state", "touched", "resident", "wss", "quota",
	       "limit", "major", "slowdown", "saved", "comm");
	for (size_t row = 0; row < regions->rows; row++) {
		bool limited = vmpolicy_table_number(regions, row, "limit");

		printf(REGION_ROW, text_cell(regions, row, "id"), text_cell(regions, row, "pid"),
		       text_cell(regions, row, "policy"), text_cell(regions, row, "state"),
		       size_cell(regions, row, "touched").text,
		       size_cell(regions, row, "resident").text,
		       size_cell(regions, row, "wss").text, size_cell(regions, row, "quota").text,
		       limited ? size_cell(regions, row, "limit").text : "-",
		       text_cell(regions, row, "faults_major"),
		       slowdown_cell(regions, row).text, saved_cell(regions, row).text,
		       copy_printable(comm, sizeof(comm), text_cell(regions, row, "comm")));
	}
}

static void print_services(const struct vmpolicy_table *services)
{
	char comm[64];

	printf(SERVICE_ROW, "id", "pid", "regions", "state", "touched", "resident", "wss", "used",
	       "ram", "overflow", "major", "slowdown", "saved", "comm");
	for (size_t row = 0; row < services->rows; row++) {
		uint64_t ram = vmpolicy_table_number(services, row, "ram_bytes");

		printf(SERVICE_ROW, text_cell(services, row, "id"), text_cell(services, row, "pid"),
		       text_cell(services, row, "regions"), text_cell(services, row, "state"),
		       size_cell(services, row, "touched").text,
		       size_cell(services, row, "resident").text,
		       size_cell(services, row, "wss").text,
		       format_size(vmpolicy_table_number(services, row, "used_bytes")).text,
		       ram ? format_size(ram).text : "-",
		       size_cell(services, row, "overflow_pages").text,
		       text_cell(services, row, "faults_major"),
		       slowdown_cell(services, row).text, saved_cell(services, row).text,
		       copy_printable(comm, sizeof(comm), text_cell(services, row, "comm")));
	}
}

static struct short_text format_figure(double value, int decimals)
{
	struct short_text result = { "-" };

	if (isfinite(value))
		snprintf(result.text, sizeof(result.text), "%.*f", decimals, value);
	return result;
}

/* Gives "-" for the first sample, and when a reload of the module has reset the counter. */
static struct short_text format_rate(const struct sample *last, const struct sample *now,
				     const char *name)
{
	if (!last->counters.rows || counter_value(now, name) < counter_value(last, name))
		return format_figure(NAN, 0);
	return format_figure(1e9 * (double)(counter_value(now, name) - counter_value(last, name)) /
			     (double)(now->time_ns - last->time_ns), 0);
}

static void print_rates(const struct sample *last, const struct sample *now, uint64_t line)
{
	uint64_t stored = counter_value(now, "stored_pages");
	uint64_t store = counter_value(now, "store_bytes");

	if (!line || (line % LINES_PER_HEADER == 0 && isatty(STDOUT_FILENO)))
		printf(RATE_ROW, "regions", "susp", "resident", "stored", "store", "total", "ratio",
		       "zero/s", "minor/s", "major/s", "evict/s");
	printf(RATE_ROW, text_cell(&now->counters, 0, "regions"),
	       text_cell(&now->counters, 0, "suspended_regions"),
	       format_pages(counter_value(now, "resident_pages")).text, format_pages(stored).text,
	       format_size(store).text, format_size(counter_value(now, "total_bytes")).text,
	       format_figure(store ? (double)stored * vmpolicy_page_size() / (double)store : NAN,
			     1).text,
	       format_rate(last, now, "faults_zero").text,
	       format_rate(last, now, "faults_minor").text,
	       format_rate(last, now, "faults_major").text,
	       format_rate(last, now, "evictions").text);
}

/* Takes a sample and prints it. The new sample then replaces @last. */
static int print_sample(enum stat_view view, struct sample *last, uint64_t number)
{
	struct vmpolicy_table regions = {}, services = {};
	int status = EXIT_SUCCESS;
	struct sample now = {};
	struct timespec date;

	clock_gettime(CLOCK_REALTIME, &date);
	now.time_ns = monotonic_ns();
	/* An older module has no services, which only their own view cannot do without. */
	if (vmpolicy_read_stat(&now.counters) || vmpolicy_read_regions(&regions) ||
	    (vmpolicy_read_services(&services) && view == VIEW_SERVICES))
		status = cli_library_error();
	else if (view == VIEW_COUNTERS)
		print_counters(&now.counters);
	else if (view == VIEW_REGIONS)
		print_regions(&regions);
	else if (view == VIEW_SERVICES)
		print_services(&services);
	else if (view == VIEW_JSON)
		print_stat_json(&date, &now.counters, &regions, &services);
	else if (view == VIEW_PROMETHEUS)
		print_stat_prometheus(&now.counters, &regions, &services);
	else
		print_rates(last, &now, number);
	vmpolicy_table_free(&services);
	vmpolicy_table_free(&regions);
	vmpolicy_table_free(&last->counters);
	*last = now;
	return status;
}

static void sleep_until(uint64_t time_ns)
{
	struct timespec time = { time_ns / 1000000000, time_ns % 1000000000 };

	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL) == EINTR)
		;
}

int stat_print_samples(enum stat_view view, uint64_t interval_ms, uint64_t count)
{
	struct sample last = {};
	int status = EXIT_SUCCESS;

	/* main() reports a failed write. */
	for (uint64_t number = 0; number < count && !status && !fflush(stdout); number++) {
		if (number)
			sleep_until(last.time_ns + interval_ms * 1000000);
		status = print_sample(view, &last, number);
	}
	vmpolicy_table_free(&last.counters);
	return status;
}
