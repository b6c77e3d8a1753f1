/* SPDX-License-Identifier: GPL-2.0 */
/* Prints the module's tables in the formats that other programs read. */
#ifndef STAT_FORMATS_H
#define STAT_FORMATS_H

#include <time.h>

#include "lib/libvmpolicy.h"
#include "util/json.h"

/**
 * json_table_row() - write a row as an object with a member for each column
 * @json: the writer
 * @key: the object's name, or NULL
 * @table: the table
 * @row: the row, from 0
 */
void json_table_row(struct json *json, const char *key, const struct vmpolicy_table *table,
		    size_t row);

/**
 * print_stat_json() - print a sample as one line of JSON
 * @time: when the sample was taken, by the wall clock
 * @counters: the table from vmpolicy_read_stat()
 * @regions: the table from vmpolicy_read_regions()
 * @services: the table from vmpolicy_read_services()
 */
void print_stat_json(const struct timespec *time, const struct vmpolicy_table *counters,
		     const struct vmpolicy_table *regions, const struct vmpolicy_table *services);

/**
 * print_stat_prometheus() - print a sample in Prometheus's text format
 * @counters: the table from vmpolicy_read_stat()
 * @regions: the table from vmpolicy_read_regions()
 * @services: the table from vmpolicy_read_services()
 */
void print_stat_prometheus(const struct vmpolicy_table *counters,
			   const struct vmpolicy_table *regions,
			   const struct vmpolicy_table *services);

#endif /* STAT_FORMATS_H */
