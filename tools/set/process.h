/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the region that --pid means. */
#ifndef SET_PROCESS_H
#define SET_PROCESS_H

#include <stdint.h>
#include <sys/types.h>

/**
 * find_region_of_process() - find the one region of a process
 * @pid: a process that owns or has inherited a region, or the `vmpolicy run` above one
 * @region: receives the region's id
 *
 * Return: 0, or EXIT_FAILURE after printing the cause if there is not exactly one region.
 */
int find_region_of_process(pid_t pid, uint64_t *region);

#endif /* SET_PROCESS_H */
