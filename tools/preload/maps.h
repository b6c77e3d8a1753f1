/* SPDX-License-Identifier: GPL-2.0 */
/* Splits a range of addresses at the edges of its mappings. */
#ifndef PRELOAD_MAPS_H
#define PRELOAD_MAPS_H

#include <stdbool.h>
#include <stddef.h>

#define MAP_FLAGS_SIZE	128

/**
 * struct map_range - the part of a range that lies within one mapping
 * @start: its first address
 * @length: the length in bytes
 * @pooled: it is a private mapping of the device
 * @flags: its VmFlags as /proc shows them, without those that would not keep anonymous memory
 *	from merging
 */
struct map_range {
	char *start;
	size_t length;
	bool pooled;
	char flags[MAP_FLAGS_SIZE];
};

/**
 * walk_mappings() - visit the mapped parts of a range, in order
 * @start: the start of the range
 * @length: the length in bytes
 * @visit: called for each part; a nonzero result ends the walk
 * @context: passed to @visit
 *
 * Return: 0, the nonzero result of @visit, or -1 if /proc cannot be read.
 */
int walk_mappings(char *start, size_t length, int (*visit)(const struct map_range *, void *),
		  void *context);

#endif /* PRELOAD_MAPS_H */
