/* SPDX-License-Identifier: GPL-2.0 */
/* Samples a running program into a recording, and draws its report. */
#ifndef RECORD_RECORDER_H
#define RECORD_RECORDER_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

struct record_options {
	const char *recording;		/* the file to record to, or NULL to keep none */
	const char *report;		/* the HTML file to draw at the end, or NULL */
	unsigned int interval_ms;	/* 0 is the default */
	char *const *command;		/* shown in the report; ends with NULL */
	bool already_running;		/* leave out what it did before */
	bool json;			/* print the recommendation as JSON */
};

struct recorder;

/*
 * Call before starting the program, so that a bad path or a missing gnuplot
 * costs no run. @device is any descriptor of the device, and stays the
 * caller's. Returns NULL after printing the cause.
 */
struct recorder *record_start(const struct record_options *options, int device);

/*
 * Follows the regions of @origin, and those of @pid and its descendants. Either
 * may be 0.
 */
void record_follow(struct recorder *recorder, uint64_t origin, pid_t pid);

/* Takes a sample if one is due. Returns the milliseconds until the next. */
int record_sample(struct recorder *recorder);
/* Did the last sample find anything to follow? */
bool record_has_regions(const struct recorder *recorder);

/*
 * Ends the recording, draws the report if one is wanted, prints the recommended
 * limit on standard error, and frees @recorder. @status is the program's exit
 * status as a shell gives it, or -1 if it is unknown. Returns 0, or -1 after
 * printing the cause.
 */
int record_finish(struct recorder *recorder, int status);

/* Frees @recorder and draws nothing, for a program that did not start. */
void record_cancel(struct recorder *recorder);

#endif /* RECORD_RECORDER_H */
