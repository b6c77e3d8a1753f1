/* SPDX-License-Identifier: GPL-2.0 */
/* Works out the RAM saved from a row of /proc/vmpolicy/regions or /proc/vmpolicy/services. */
#ifndef UTIL_SAVING_H
#define UTIL_SAVING_H

#include <stdbool.h>

#include "lib/libvmpolicy.h"

/**
 * row_saved_bytes() - tell how much less RAM a row takes than its pages would as ordinary memory
 * @table: the regions or the services
 * @row: the row
 * @bytes: receives the saving, which is negative for a loss
 *
 * Return: false for a region with forked relatives, since their shared pages would
 * count as saved. Only their service has a right figure.
 */
bool row_saved_bytes(const struct vmpolicy_table *table, size_t row, int64_t *bytes);

#endif /* UTIL_SAVING_H */
