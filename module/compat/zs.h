/* SPDX-License-Identifier: GPL-2.0 */
/* The module's zsmalloc pool. No other code knows zsmalloc's interface. */
#ifndef VMP_COMPAT_ZS_H
#define VMP_COMPAT_ZS_H

#include <linux/types.h>

/* zsmalloc allocates a word for each handle, which vmp_zs_bytes() does not include. */
#define VMP_ZS_HANDLE_BYTES	sizeof(unsigned long)

/**
 * vmp_zs_init() - load zsmalloc, and create the pool
 *
 * Return: 0, or a negative errno after logging the cause.
 */
int vmp_zs_init(void);

/**
 * vmp_zs_exit() - destroy the pool, which is empty
 */
void vmp_zs_exit(void);

/**
 * vmp_zs_write() - store an object
 * @data: its contents
 * @length: its length, at most PAGE_SIZE
 *
 * Return: its handle, or 0 if there is no memory.
 */
unsigned long vmp_zs_write(const void *data, unsigned int length);

/**
 * vmp_zs_free() - free an object
 * @handle: the result of vmp_zs_write()
 */
void vmp_zs_free(unsigned long handle);

/**
 * vmp_zs_read_begin() - map an object for reading
 * @handle: the result of vmp_zs_write()
 * @length: the object's length
 * @buffer: a page's worth of room, which is used if the object lies in two pages
 *
 * Context: The caller must not sleep until vmp_zs_read_end().
 * Return: the object's contents.
 */
const void *vmp_zs_read_begin(unsigned long handle, unsigned int length, void *buffer);

/**
 * vmp_zs_read_end() - unmap an object
 * @handle: the object
 * @length: its length
 * @data: the result of vmp_zs_read_begin()
 */
void vmp_zs_read_end(unsigned long handle, unsigned int length, const void *data);

/**
 * vmp_zs_huge_length() - tell where compression ceases to save RAM
 *
 * Return: the least length at which an object takes a whole page.
 */
unsigned int vmp_zs_huge_length(void);

/**
 * vmp_zs_bytes() - measure the pool
 *
 * Return: the RAM that its pages take, unused parts included.
 */
unsigned long vmp_zs_bytes(void);

/**
 * vmp_zs_compact() - move objects together, and free the pages that this empties
 */
void vmp_zs_compact(void);

#endif /* VMP_COMPAT_ZS_H */
