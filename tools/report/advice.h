/* SPDX-License-Identifier: GPL-2.0 */
/* Works out the limit to recommend from a recording. Sizes are in the recording's pages. */
#ifndef REPORT_ADVICE_H
#define REPORT_ADVICE_H

#include <stdint.h>

#include "recording/recording.h"
#include "report/tradeoff.h"
#include "util/units.h"

enum advice_basis {
	ADVICE_NONE,		/* no page was touched */
	ADVICE_TOUCHED,		/* the run is too short to show reuse */
	ADVICE_CURVE,
};

/**
 * struct report - a recording, and the conclusions drawn from it
 * @recording: the recording
 * @last: its last sample
 * @peak_touched: the most pages resident or stored
 * @peak_resident: the most frames held
 * @peak_wss: the largest working set
 * @basis: what the recommendation rests on
 * @fault_rate: the major faults accepted per second of virtual time
 * @needed: the least memory that suffices, by @basis
 * @limit: @needed with a margin, rounded up
 * @tight_limit: a limit for the pages in constant use alone, or 0 if that saves little
 * @tradeoff: the slowdown at each amount of RAM
 */
struct report {
	struct recording recording;
	const struct recorded_sample *last;
	uint64_t peak_touched, peak_resident, peak_wss;

	enum advice_basis basis;
	uint64_t fault_rate;
	uint64_t needed;
	uint64_t limit;
	uint64_t tight_limit;
	struct tradeoff tradeoff;
};

/**
 * report_advise() - draw the conclusions from a recording
 * @report: zeroed, apart from its recording
 * @fault_rate: the major faults to accept per second of virtual time, or 0 for the default
 */
void report_advise(struct report *report, uint64_t fault_rate);

/**
 * report_faults_at() - estimate the run's major faults under a limit
 * @report: the report
 * @pages: the frames of each region
 *
 * Return: the estimate.
 */
uint64_t report_faults_at(const struct report *report, uint64_t pages);

/**
 * report_bytes() - convert the recording's pages to bytes
 * @report: the report
 * @pages: a number of pages, whose size may not be that of this machine's
 *
 * Return: their size in bytes.
 */
uint64_t report_bytes(const struct report *report, uint64_t pages);

/**
 * report_mib() - convert the recording's pages to MiB
 * @report: the report
 * @pages: a number of pages
 *
 * Return: their size in MiB.
 */
double report_mib(const struct report *report, uint64_t pages);

/**
 * report_size_text() - format a number of the recording's pages as a size
 * @report: the report
 * @pages: a number of pages
 *
 * Return: text as from format_size().
 */
struct short_text report_size_text(const struct report *report, uint64_t pages);

/**
 * report_limit_option() - format a limit as --limit takes it
 * @report: the report
 * @pages: the limit
 *
 * Return: text such as "12M" or "768K".
 */
struct short_text report_limit_option(const struct report *report, uint64_t pages);

/**
 * report_limit_text() - format a limit for people to read
 * @report: the report
 * @pages: the limit
 *
 * Return: text such as "0.75 MiB".
 */
struct short_text report_limit_text(const struct report *report, uint64_t pages);

#endif /* REPORT_ADVICE_H */
