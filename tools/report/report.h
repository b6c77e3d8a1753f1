/* SPDX-License-Identifier: GPL-2.0 */
/* Turns a recording into a recommended limit, a summary and a page of charts. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "report/tradeoff.h"

/**
 * struct report_options - what to make of a recording
 * @html: the page to write, or NULL
 * @summary: the stream for the summary
 * @json: print the summary as JSON
 * @fault_rate: the major faults to accept per second of virtual time, or 0 for the default
 * @stretch: the part of the run for which to name a --ram
 */
struct report_options {
	const char *html;
	FILE *summary;
	bool json;
	uint64_t fault_rate;
	struct stretch stretch;
};

/**
 * report_check() - check before a run that gnuplot works and that a page can be written
 * @path: the page, which is left as it was
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int report_check(const char *path);

/**
 * report_make() - read a recording, write its page if one is wanted, and print the summary
 * @in: the recording, which stays the caller's
 * @name: its name, for messages
 * @options: what to make
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int report_make(FILE *in, const char *name, const struct report_options *options);

#endif /* REPORT_REPORT_H */
