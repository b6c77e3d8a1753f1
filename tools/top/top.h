/* SPDX-License-Identifier: GPL-2.0 */
/* Runs `vmpolicy top`, on the screen or as lines for a pipe. */
#ifndef TOP_TOP_H
#define TOP_TOP_H

#include <stdint.h>

#include "top/view.h"

/**
 * top_print_plain() - print a reading as plain lines
 * @view: the reading
 */
void top_print_plain(const struct top_view *view);

/**
 * top_print_json() - print a reading as one line of JSON
 * @view: the reading
 */
void top_print_json(const struct top_view *view);

/**
 * top_run() - show the module, update after update
 * @interval_ms: the time between updates, or 0 for a second
 * @count: the number of updates, or 0 for no limit
 * @by_service: start with a row for each service, in place of each region
 * @print: prints an update; NULL chooses the screen on a terminal, and plain lines
 *	elsewhere
 *
 * Off the screen there is just one update if @interval_ms and @count are both 0.
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int top_run(uint64_t interval_ms, uint64_t count, bool by_service,
	    void (*print)(const struct top_view *view));

#endif /* TOP_TOP_H */
