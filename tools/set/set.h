/* SPDX-License-Identifier: GPL-2.0 */
/* Shows and changes the module's parameters and a region's settings, for `vmpolicy set`. */
#ifndef SET_SET_H
#define SET_SET_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/**
 * set_module() - change module parameters, or list them if no change is given
 * @assignments: the changes, each NAME=VALUE; if one is refused, those before it are undone
 * @count: the number of @assignments
 * @as_json: list the values as JSON, even after changes
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int set_module(char **assignments, int count, bool as_json);

/**
 * set_region() - change a region's settings, or list them if no change is given
 * @region: the region's id, used if @pid is 0
 * @pid: a process whose region is meant, or 0
 * @assignments: the changes, each NAME=VALUE, ending with NULL
 * @as_json: list the values as JSON, even after changes
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int set_region(uint64_t region, pid_t pid, char **assignments, bool as_json);

#endif /* SET_SET_H */
