/* SPDX-License-Identifier: GPL-2.0 */
/* Shows `vmpolicy top` on a terminal, through ncurses. */
#ifndef TOP_SCREEN_H
#define TOP_SCREEN_H

#include <stdint.h>

#include "top/view.h"

/**
 * top_run_screen() - draw and refresh the screen until the user quits
 * @view: a first reading from top_refresh()
 * @interval_ms: the time between updates
 * @count: the most updates to show, or 0 for no limit
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int top_run_screen(struct top_view *view, uint64_t interval_ms, uint64_t count);

#endif /* TOP_SCREEN_H */
