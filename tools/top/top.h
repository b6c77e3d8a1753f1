/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef TOP_TOP_H
#define TOP_TOP_H

#include <stdint.h>

#include "top/view.h"

void top_print_plain(const struct top_view *view);
void top_print_json(const struct top_view *view);
int top_run(uint64_t interval_ms, uint64_t count, void (*print)(const struct top_view *view));

#endif /* TOP_TOP_H */
