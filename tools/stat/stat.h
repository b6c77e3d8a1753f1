/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef STAT_STAT_H
#define STAT_STAT_H

#include <stdint.h>

enum stat_view { VIEW_COUNTERS, VIEW_REGIONS, VIEW_JSON, VIEW_PROMETHEUS, VIEW_RATES };

int stat_print_samples(enum stat_view view, uint64_t interval_ms, uint64_t count);

#endif /* STAT_STAT_H */
