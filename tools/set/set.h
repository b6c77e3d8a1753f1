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
 * struct set_target - whose settings are meant. One field is set, and the others are 0.
 * @region: the id of a region
 * @service: the id of a service, for all its regions
 * @pid: a process, for its region or its service
 */
struct set_target {
	uint64_t region, service;
	pid_t pid;
};

/**
 * set_region() - change the settings of a region or a service, or list them if no change is given
 * @target: which
 * @assignments: the changes, each NAME=VALUE, ending with NULL
 * @as_json: list the values as JSON, even after changes
 *
 * Return: an exit status. The cause of a failure has been printed.
 */
int set_region(const struct set_target *target, char **assignments, bool as_json);

#endif /* SET_SET_H */
