/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The user-space side of vmpolicy: the device, its counters and its parameters.
 *
 * A function that fails returns -1 and sets errno. vmpolicy_error() then gives
 * the cause, and the cure where there is one, as a line for people to read.
 */
#ifndef LIBVMPOLICY_H
#define LIBVMPOLICY_H

#include <stddef.h>
#include <stdint.h>

#include "vmpolicy.h"

#define VMPOLICY_PAGE_SIZE	4096UL

/* The calling thread's last failure, without a newline. */
const char *vmpolicy_error(void);

/* Makes a region, and returns a close-on-exec descriptor for mmap() and the calls below. */
int vmpolicy_open(void);

/* `region` is an id, VMPOLICY_REGION_SELF or VMPOLICY_REGION_PRIVATE. */
int vmpolicy_get_stats(int fd, uint64_t region, struct vmpolicy_stats *stats);
int vmpolicy_get_settings(int fd, uint64_t region, struct vmpolicy_settings *settings);
/* Changes the fields named in settings->mask, of the region settings->region. */
int vmpolicy_set_settings(int fd, const struct vmpolicy_settings *settings);

int vmpolicy_advise(int fd, void *address, size_t length, enum vmpolicy_advice advice);
/* Fills one entry for each page of the range, which may be of any length. */
int vmpolicy_page_states(int fd, const void *address, size_t length, struct vmpolicy_page *pages);
/*
 * Lists up to `room` touched pages and returns how many; 0 at the end. Start
 * with a cursor that is zero but for `region`, and pass it again to go on.
 */
int vmpolicy_scan(int fd, struct vmpolicy_scan *cursor, struct vmpolicy_page *pages, uint32_t room);
/* Returns a new descriptor for the region of the MAP_PRIVATE mapping at `address`. */
int vmpolicy_reopen(int fd, const void *address);

/* A file of /proc/vmpolicy as it was at one moment. */
struct vmpolicy_table {
	size_t columns;
	size_t rows;
	char **names;	/* [columns] */
	char **cells;	/* [rows * columns], a row after another */
	char *text;	/* what both point into */
};

/* One row, with a column for each counter. */
int vmpolicy_read_stat(struct vmpolicy_table *table);
/* A row for each region. `comm` is unescaped, so it can hold any byte. */
int vmpolicy_read_regions(struct vmpolicy_table *table);
/* Harmless on a zeroed table, and after a read that failed. */
void vmpolicy_table_free(struct vmpolicy_table *table);

/* NULL if there is no such row or column. */
const char *vmpolicy_table_text(const struct vmpolicy_table *table, size_t row, const char *name);
/* 0 if there is no such row or column. Cast the result for a signed column. */
uint64_t vmpolicy_table_number(const struct vmpolicy_table *table, size_t row, const char *name);

/* Reads a module parameter as text, without the newline. */
int vmpolicy_get_parameter(const char *name, char *value, size_t size);
int vmpolicy_set_parameter(const char *name, const char *value);
/* One row, with a column for each module parameter, in order of name. */
int vmpolicy_read_parameters(struct vmpolicy_table *table);

#endif /* LIBVMPOLICY_H */
