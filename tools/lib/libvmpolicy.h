/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Wraps vmpolicy's device, counters and parameters for user space.
 *
 * A function that fails returns -1 and sets errno. vmpolicy_error() then gives the cause,
 * and the cure where there is one, as a line for people to read. The library prints
 * nothing.
 */
#ifndef LIBVMPOLICY_H
#define LIBVMPOLICY_H

#include <stddef.h>
#include <stdint.h>
#include <unistd.h>

#include "vmpolicy.h"

/**
 * vmpolicy_page_size() - get the size of the machine's pages, in which the module counts
 *
 * glibc has the answer from the dynamic loader, so this takes no lock, allocates nothing and
 * makes no system call. It is safe before constructors and inside malloc().
 *
 * Return: the size in bytes, a power of two.
 */
static inline size_t vmpolicy_page_size(void)
{
	return (size_t)sysconf(_SC_PAGESIZE);
}

/* Only x86-64 has a single page size, so only there is this a constant. */
#ifdef __x86_64__
#define VMPOLICY_PAGE_SIZE	4096UL
#else
#define VMPOLICY_PAGE_SIZE	vmpolicy_page_size()
#endif

/**
 * vmpolicy_error() - describe the calling thread's last failure
 *
 * Return: a line without a newline, which the thread's next failure overwrites.
 */
const char *vmpolicy_error(void);

/**
 * vmpolicy_open() - make a region
 *
 * Return: a close-on-exec descriptor for mmap() and the calls below, or -1.
 */
int vmpolicy_open(void);

/**
 * vmpolicy_get_stats() - read a region's counters
 * @fd: a descriptor of the device
 * @region: an id, VMPOLICY_REGION_SELF or VMPOLICY_REGION_PRIVATE
 * @stats: receives the counters
 *
 * Return: 0, or -1 with errno and vmpolicy_error() set.
 */
int vmpolicy_get_stats(int fd, uint64_t region, struct vmpolicy_stats *stats);

/**
 * vmpolicy_get_settings() - read a region's settings
 * @fd: a descriptor of the device
 * @region: an id, VMPOLICY_REGION_SELF or VMPOLICY_REGION_PRIVATE
 * @settings: receives the settings
 *
 * Return: 0, or -1 with errno and vmpolicy_error() set.
 */
int vmpolicy_get_settings(int fd, uint64_t region, struct vmpolicy_settings *settings);

/**
 * vmpolicy_set_settings() - change a region's settings
 * @fd: a descriptor of the device
 * @settings: its region field names the region, and its mask the fields to change
 *
 * Return: 0, or -1 with errno and vmpolicy_error() set.
 */
int vmpolicy_set_settings(int fd, const struct vmpolicy_settings *settings);

/**
 * vmpolicy_get_service() - read the counters of a whole service
 * @fd: a descriptor of the device
 * @region: any region of the service, as for vmpolicy_get_stats(); or its origin
 * @service: receives the counters
 *
 * Return: 0, or -1 with errno and vmpolicy_error() set.
 */
int vmpolicy_get_service(int fd, uint64_t region, struct vmpolicy_service *service);

/**
 * vmpolicy_set_service() - change the settings of every region of a service
 * @fd: a descriptor of the device
 * @settings: its region field names the service, and its mask the fields to change
 *
 * Return: 0, or -1 with errno and vmpolicy_error() set.
 */
int vmpolicy_set_service(int fd, const struct vmpolicy_settings *settings);

/**
 * vmpolicy_advise() - tell the module what to do with a range that is mapped from the device
 * @fd: a descriptor of the device
 * @address: the start of the range
 * @length: the length of the range, in bytes
 * @advice: what to do
 *
 * Return: 0, or -1 with errno and vmpolicy_error() set.
 */
int vmpolicy_advise(int fd, void *address, size_t length, enum vmpolicy_advice advice);

/**
 * vmpolicy_page_states() - read the state of each page of a range
 * @fd: a descriptor of the device
 * @address: the start of the range
 * @length: the length of the range in bytes, which may exceed what one ioctl takes
 * @pages: receives an entry for each page
 *
 * Return: 0, or -1 with errno and vmpolicy_error() set.
 */
int vmpolicy_page_states(int fd, const void *address, size_t length, struct vmpolicy_page *pages);

/**
 * vmpolicy_scan() - list the next of a region's touched pages
 * @fd: a descriptor of the device
 * @cursor: zero but for its region field at first; pass it again to go on
 * @pages: receives the pages
 * @room: the capacity of @pages
 *
 * Return: the number of pages listed, 0 at the end, or -1.
 */
int vmpolicy_scan(int fd, struct vmpolicy_scan *cursor, struct vmpolicy_page *pages, uint32_t room);

/**
 * vmpolicy_probe() - measure what paging one of a region's pages would cost
 * @fd: a descriptor of the device
 * @probe: names the page, and receives the results
 *
 * Return: 0, or -1. errno is EAGAIN if the page is not resident and dirty, or is held.
 */
int vmpolicy_probe(int fd, struct vmpolicy_probe *probe);

/**
 * vmpolicy_trace() - start to trace the page references of a service that has no pages yet
 * @fd: a descriptor of the service's first region
 * @window: the pages that each of its address spaces keeps mapped
 *
 * Return: the descriptor to read &struct vmpolicy_reference from, or -1.
 */
int vmpolicy_trace(int fd, uint32_t window);

/**
 * vmpolicy_reopen() - get a new descriptor for the region of a mapping
 * @fd: a descriptor of the device
 * @address: an address in a MAP_PRIVATE mapping of the device
 *
 * Return: the descriptor, or -1.
 */
int vmpolicy_reopen(int fd, const void *address);

/**
 * struct vmpolicy_table - a file of /proc/vmpolicy, or the parameters, as read at one moment
 * @columns: the number of columns
 * @rows: the number of rows
 * @names: the name of each column
 * @cells: the text of each cell, one row after another
 * @text: the buffer that @names and @cells point into
 */
struct vmpolicy_table {
	size_t columns;
	size_t rows;
	char **names;
	char **cells;
	char *text;
};

/**
 * vmpolicy_read_stat() - read the module's counters, as one row with a column for each
 * @table: receives the table, for vmpolicy_table_free()
 *
 * Return: 0, or -1 with errno and vmpolicy_error() set.
 */
int vmpolicy_read_stat(struct vmpolicy_table *table);

/**
 * vmpolicy_read_regions() - read the regions, as a row for each
 * @table: receives the table, for vmpolicy_table_free()
 *
 * The comm column is unescaped, so it can hold any byte.
 *
 * Return: 0, or -1 with errno and vmpolicy_error() set.
 */
int vmpolicy_read_regions(struct vmpolicy_table *table);

/**
 * vmpolicy_read_services() - do as vmpolicy_read_regions(), with a row for each service
 * @table: receives the table, for vmpolicy_table_free()
 *
 * Return: 0, or -1 with errno and vmpolicy_error() set.
 */
int vmpolicy_read_services(struct vmpolicy_table *table);

/**
 * vmpolicy_table_free() - free a table, and zero it
 * @table: the table; it may be zeroed, or left by a read that failed
 */
void vmpolicy_table_free(struct vmpolicy_table *table);

/**
 * vmpolicy_table_text() - look a cell up
 * @table: the table
 * @row: the row, from 0
 * @name: the column's name
 *
 * Return: the text, which belongs to the table; or NULL if there is no such row or column.
 */
const char *vmpolicy_table_text(const struct vmpolicy_table *table, size_t row, const char *name);

/**
 * vmpolicy_table_number() - look a cell up as a number
 * @table: the table
 * @row: the row, from 0
 * @name: the column's name
 *
 * Return: the number, or 0 if there is no such row or column. Cast it for a signed column.
 */
uint64_t vmpolicy_table_number(const struct vmpolicy_table *table, size_t row, const char *name);

/**
 * vmpolicy_get_parameter() - read a module parameter
 * @name: the parameter
 * @value: receives its text, without the newline
 * @size: the size of @value; too small a buffer fails with ERANGE
 *
 * Return: 0, or -1 with errno and vmpolicy_error() set.
 */
int vmpolicy_get_parameter(const char *name, char *value, size_t size);

/**
 * vmpolicy_set_parameter() - change a module parameter
 * @name: the parameter
 * @value: its new value as text
 *
 * Return: 0, or -1 with errno and vmpolicy_error() set.
 */
int vmpolicy_set_parameter(const char *name, const char *value);

/**
 * vmpolicy_read_parameters() - read the parameters, as one row with its columns in order of name
 * @table: receives the table, for vmpolicy_table_free()
 *
 * Return: 0, or -1 with errno and vmpolicy_error() set.
 */
int vmpolicy_read_parameters(struct vmpolicy_table *table);

#endif /* LIBVMPOLICY_H */
