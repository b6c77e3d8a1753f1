/* SPDX-License-Identifier: GPL-2.0 */
/* What a recording says: a recommended limit, a summary and a page of charts. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "recording/recording.h"
#include "util/plot.h"
#include "util/units.h"

struct report_options {
	const char *html;	/* the page to write, or NULL */
	FILE *summary;
	bool json;
	uint64_t fault_rate;	/* to accept, per second of virtual time; 0 is the default */
};

/* These two return 0, or 1 after printing the cause. */

/* Can a page be drawn, and written to @path? */
int report_check(const char *path);
int report_make(FILE *in, const char *name, const struct report_options *options);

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

/* report_advice.c */
void report_advise(struct report *report, uint64_t fault_rate);
/* An estimate of the major faults of the run, with each region in @pages frames. */
uint64_t report_faults_at(const struct report *report, uint64_t pages);
/* A limit as --limit takes it, and as people read it. */
struct short_text report_limit_option(uint64_t pages);
struct short_text report_limit_text(uint64_t pages);

/* The rest return 0, or -1 after printing the cause. */

/* report_html.c */
int report_write_html(const struct report *report, FILE *html);

/* report_charts.c */
struct plot report_time_plot(const struct report *report);
int report_draw_curve(const struct report *report, FILE *html);
int report_draw_memory(const struct report *report, FILE *html);
int report_draw_faults(const struct report *report, FILE *html);
int report_draw_suspensions(const struct report *report, FILE *html);

/* report_heat.c: the largest region that has ages, or NULL; and its heat map. */
const struct recorded_region *report_heat_region(const struct report *report);
int report_draw_heat(const struct report *report, uint64_t region, FILE *html);

#endif /* REPORT_REPORT_H */
