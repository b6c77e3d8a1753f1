/* SPDX-License-Identifier: GPL-2.0 */
/* What a recording says: a recommended limit, a summary and a page of charts. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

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

#endif /* REPORT_REPORT_H */
