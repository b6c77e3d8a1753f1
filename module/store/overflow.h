/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Overflow: pages that the store cannot take, kept uncompressed in one shmem file.
 * To the kernel they are ordinary memory, which it charges to a cgroup and swaps.
 */
#ifndef VMP_STORE_OVERFLOW_H
#define VMP_STORE_OVERFLOW_H

#include <linux/types.h>

#include "base/status.h"

/**
 * vmp_overflow_write() - put a page in overflow
 * @page: the contents
 * @force: charge the task's active cgroup even if that takes it past its limit
 * @index: receives the page's place in the file
 *
 * This reclaims memory, but never calls the OOM killer. The caller has a busy
 * frame, for which the process that is killed might wait in order to exit.
 *
 * Context: Called without any region->lock. May sleep.
 * Return: %VMP_OK or %VMP_NO_MEMORY.
 */
enum vmp_status vmp_overflow_write(const void *page, bool force, unsigned long *index);

/**
 * vmp_overflow_read() - copy a page from overflow, where it stays
 * @index: its place in the file
 * @page: receives the contents
 *
 * Context: Called without any region->lock. May sleep, and wait for swap.
 * Return: %VMP_OK, %VMP_NO_MEMORY, or %VMP_CORRUPT after an error of the disk or the RAM.
 */
enum vmp_status vmp_overflow_read(unsigned long index, void *page);

/**
 * vmp_overflow_free() - give up a page, whose memory a worker then frees
 * @index: its place in the file
 *
 * Context: Does not sleep.
 */
void vmp_overflow_free(unsigned long index);

/**
 * vmp_overflow_wait_for_memory() - get room for a page as any fault does, by an OOM kill if need be
 *
 * Context: Called without any region->lock or busy frame.
 * Return: true if the task's active cgroup and the machine had room in the end.
 */
bool vmp_overflow_wait_for_memory(void);

/**
 * vmp_overflow_init() - create the file
 *
 * Return: 0, or a negative errno.
 */
int vmp_overflow_init(void);

/**
 * vmp_overflow_exit() - destroy the file, whose pages have all been given up
 */
void vmp_overflow_exit(void);

#endif /* VMP_STORE_OVERFLOW_H */
