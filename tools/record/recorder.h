/* SPDX-License-Identifier: GPL-2.0 */
/* Samples a running program into a recording, and draws its report. */
#ifndef RECORD_RECORDER_H
#define RECORD_RECORDER_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/**
 * struct record_options - what to record, and what to make of it
 * @recording: the file to record to, or NULL to keep none
 * @report: the HTML file to draw at the end, or NULL
 * @interval_ms: the least time between samples, or 0 for the default
 * @command: the command line to show in the report, ending with NULL
 * @already_running: leave out the events from before the recording
 * @json: print the recommendation as JSON
 */
struct record_options {
	const char *recording;
	const char *report;
	unsigned int interval_ms;
	char *const *command;
	bool already_running;
	bool json;
};

struct recorder;

/**
 * record_start() - open a recording and write its first lines
 * @options: the options, which are copied
 * @device: any descriptor of the device; it stays the caller's
 *
 * Call this before starting the program, so that a bad path or a missing gnuplot costs no
 * run.
 *
 * Return: a recorder for record_finish() or record_cancel(), or NULL after printing the
 * cause.
 */
struct recorder *record_start(const struct record_options *options, int device);

/**
 * record_follow() - say which regions to record
 * @recorder: the recorder
 * @origin: follow the regions of this origin; may be 0
 * @pid: also follow those of this process and its descendants; may be 0
 */
void record_follow(struct recorder *recorder, uint64_t origin, pid_t pid);

/**
 * record_sample() - take a sample if one is due
 * @recorder: the recorder
 *
 * After a failure, which is printed, sampling stops and record_finish() fails.
 *
 * Return: the milliseconds until the next sample is due.
 */
int record_sample(struct recorder *recorder);

/**
 * record_has_regions() - ask whether there is still anything to record
 * @recorder: the recorder
 *
 * Return: true if the last sample found a region, and recording has not failed.
 */
bool record_has_regions(const struct recorder *recorder);

/**
 * record_finish() - end the recording, report on it, and free the recorder
 * @recorder: the recorder
 * @status: the program's exit status as a shell gives it, or -1 if it is unknown
 *
 * This draws the page if one is wanted, and prints the recommended limit on standard error.
 *
 * Return: 0, or -1 after printing the cause.
 */
int record_finish(struct recorder *recorder, int status);

/**
 * record_cancel() - free the recorder without a report, for a program that did not start
 * @recorder: the recorder
 */
void record_cancel(struct recorder *recorder);

#endif /* RECORD_RECORDER_H */
