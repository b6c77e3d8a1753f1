/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef REPORT_ADVICE_H
#define REPORT_ADVICE_H

#include <stdint.h>

#include "recording/recording.h"
#include "util/units.h"

enum advice_basis {
	ADVICE_NONE,		/* no page was touched */
	ADVICE_TOUCHED,		/* too short a run to show more than that */
	ADVICE_CURVE,
};

/* Sizes are in pages. */
struct report {
	struct recording recording;
	const struct recorded_sample *last;
	uint64_t peak_touched, peak_resident, peak_wss;

	enum advice_basis basis;
	uint64_t fault_rate;
	uint64_t needed;	/* by the curve */
	uint64_t limit;		/* with a margin, and rounded */
	uint64_t tight_limit;	/* for the pages in constant use alone; 0 if it saves little */
};

void report_advise(struct report *report, uint64_t fault_rate);
/* An estimate of the major faults of the run, with each region in @pages frames. */
uint64_t report_faults_at(const struct report *report, uint64_t pages);
/* A limit as --limit takes it, and as people read it. */
struct short_text report_limit_option(uint64_t pages);
struct short_text report_limit_text(uint64_t pages);

#endif /* REPORT_ADVICE_H */
