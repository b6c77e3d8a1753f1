/* SPDX-License-Identifier: GPL-2.0 */
/* Draws a progress bar on standard error, if that is a terminal and the work proves long. */
#ifndef UTIL_PROGRESS_H
#define UTIL_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

/**
 * struct progress - a progress bar
 * @total: the amount of work, in the caller's unit
 * @started_ns: when the work began
 * @next_ns: the earliest time to draw again
 * @on_terminal: standard error is a terminal
 * @drawn: the bar is on the screen
 */
struct progress {
	double total;
	uint64_t started_ns, next_ns;
	bool on_terminal, drawn;
};

/**
 * progress_start() - start timing the work, without drawing yet
 * @progress: the bar
 * @total: the amount of work, in any unit
 */
void progress_start(struct progress *progress, double total);

/**
 * progress_update() - redraw the bar if that is due
 * @progress: the bar
 * @done: the work done so far
 */
void progress_update(struct progress *progress, double done);

/**
 * progress_end() - erase the bar
 * @progress: the bar
 */
void progress_end(struct progress *progress);

#endif /* UTIL_PROGRESS_H */
