/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef SET_SET_H
#define SET_SET_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

int set_module(char **assignments, int count, bool as_json);
int set_region(uint64_t region, pid_t pid, char **assignments, bool as_json);

#endif /* SET_SET_H */
