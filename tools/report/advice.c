// SPDX-License-Identifier: GPL-2.0
/*
 * Works out the recommended limit. It is the least memory at which the estimated faults are
 * few and every page in constant use fits. The second condition is needed because scans
 * cannot count the faults on those pages, which have no bound. A margin then allows for the
 * free-page buffer, and for no policy being exactly LRU.
 */
#include <sys/param.h>

#include "report/advice.h"

/* At some 10 microseconds each, this many faults a second cost a program 0.2% of its time. */
#define DEFAULT_FAULT_RATE	200
#define MARGIN_PERCENT		10
#define MARGIN_PAGES		32

uint64_t report_bytes(const struct report *report, uint64_t pages)
{
	return pages * report->recording.run.page_size;
}

double report_mib(const struct report *report, uint64_t pages)
{
	return (double)report_bytes(report, pages) / MIB;
}

struct short_text report_size_text(const struct report *report, uint64_t pages)
{
	return format_size(report_bytes(report, pages));
}

uint64_t report_faults_at(const struct report *report, uint64_t pages)
{
	uint64_t faults = 0;

	for (unsigned int i = BUCKETS; i-- && bucket_top(i) > pages;)
		faults += report->recording.reuse.by_distance[i];
	return faults;
}

static uint64_t find_knee(const struct report *report)
{
	double allowed = report->fault_rate * (report->last->virtual_time_ms / 1000.0);

	for (unsigned int i = BUCKETS; i--;) {
		allowed -= report->recording.reuse.by_distance[i];
		if (allowed < 0)
			return bucket_top(i);
	}
	return 0;
}

static void find_peaks(struct report *report)
{
	const struct recording *recording = &report->recording;

	for (size_t i = 0; i < recording->sample_count; i++) {
		report->peak_touched = MAX(report->peak_touched, recording->samples[i].touched);
		report->peak_resident = MAX(report->peak_resident, recording->samples[i].resident);
		report->peak_wss = MAX(report->peak_wss, recording->samples[i].wss);
	}
	/* The module's own peaks catch what falls between two samples. */
	for (size_t i = 0; i < recording->region_count; i++) {
		const struct recorded_region *region = &recording->regions[i];

		report->peak_touched = MAX(report->peak_touched, region->peak_touched);
		report->peak_resident = MAX(report->peak_resident, region->peak_resident);
		report->peak_wss = MAX(report->peak_wss, region->peak_wss);
	}
}

static uint64_t with_margin(const struct report *report, uint64_t pages)
{
	uint64_t step;

	pages += pages * MARGIN_PERCENT / 100 + MARGIN_PAGES;
	step = report_bytes(report, pages) > 8 * MIB ? MIB : MIB / 4;
	return roundup(pages, step / report->recording.run.page_size);
}

void report_advise(struct report *report, uint64_t fault_rate)
{
	const struct recording *recording = &report->recording;
	uint64_t largest;

	report->last = &recording->samples[recording->sample_count - 1];
	report->fault_rate = fault_rate ?: DEFAULT_FAULT_RATE;
	find_peaks(report);
	largest = recording->region_count ? recording->regions[0].peak_touched :
					    report->peak_touched;
	if (!largest)
		return;
	if (recording->reuse.scans < MIN_SCANS || report->last->virtual_time_ms < MIN_CPU_MS) {
		report->basis = ADVICE_TOUCHED;
		report->needed = largest;
	} else {
		report->basis = ADVICE_CURVE;
		report->needed = MAX(find_knee(report), recording->reuse.hot);
		report->needed = MIN(report->needed, largest);
	}
	report->limit = with_margin(report, report->needed);
	if (report->basis == ADVICE_CURVE && recording->reuse.hot &&
	    with_margin(report, recording->reuse.hot) <= report->limit * 3 / 4)
		report->tight_limit = with_margin(report, recording->reuse.hot);
}

struct short_text report_limit_option(const struct report *report, uint64_t pages)
{
	return format_size_option(report_bytes(report, pages));
}

struct short_text report_limit_text(const struct report *report, uint64_t pages)
{
	struct short_text result;

	snprintf(result.text, sizeof(result.text), "%.10g MiB", report_mib(report, pages));
	return result;
}
