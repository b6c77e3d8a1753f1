/* SPDX-License-Identifier: GPL-2.0 */
/* The module's tables in the formats that other programs read. */
#ifndef STAT_FORMATS_H
#define STAT_FORMATS_H

#include <time.h>

#include "lib/libvmpolicy.h"
#include "util/json.h"

/* An object with a member for each column. */
void json_table_row(struct json *json, const char *key, const struct vmpolicy_table *table,
		    size_t row);

void print_stat_json(const struct timespec *time, const struct vmpolicy_table *counters,
		     const struct vmpolicy_table *regions);
void print_stat_prometheus(const struct vmpolicy_table *counters,
			   const struct vmpolicy_table *regions);

#endif /* STAT_FORMATS_H */
