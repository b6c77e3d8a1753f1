/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SET_PROCESS_H
#define SET_PROCESS_H

#include <stdint.h>
#include <sys/types.h>

/* Returns an exit status, after printing the cause if there is not exactly one region. */
int find_region_of_process(pid_t pid, uint64_t *region);

#endif /* SET_PROCESS_H */
