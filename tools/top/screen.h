/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef TOP_SCREEN_H
#define TOP_SCREEN_H

#include <stdint.h>

#include "top/view.h"

/* Shows @count updates, or goes on until 'q' if that is 0. Returns an exit status. */
int top_run_screen(struct top_view *view, uint64_t interval_ms, uint64_t count);

#endif /* TOP_SCREEN_H */
