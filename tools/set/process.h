/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the region or the service that --pid means. */
#ifndef SET_PROCESS_H
#define SET_PROCESS_H

#include <stdbool.h>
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

/**
 * process_stands_for_service() - tell whether --pid means a whole service
 * @device: a descriptor of the device
 * @pid: the process
 * @region: what find_region_of_process() has found for it
 *
 * Return: false for a forked process that is not the oldest of its service.
 */
bool process_stands_for_service(int device, pid_t pid, uint64_t region);

/**
 * find_region_of_service() - find the oldest region of a service
 * @origin: the service's id
 * @region: receives the region's id
 *
 * Return: 0, or EXIT_FAILURE after printing the cause.
 */
int find_region_of_service(uint64_t origin, uint64_t *region);

#endif /* SET_PROCESS_H */
