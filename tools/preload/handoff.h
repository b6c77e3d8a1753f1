/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a program under `vmpolicy run` gets its region: an inherited descriptor,
 * and two environment variables. Both the tool and the preload library link
 * this. Nothing here allocates, so it can run inside malloc() and after vfork().
 */
#ifndef PRELOAD_HANDOFF_H
#define PRELOAD_HANDOFF_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/resource.h>

#include "vmpolicy.h"

#define HANDOFF_PREFIX		"VMPOLICY_RUN="
#define HANDOFF_ENTRY_SIZE	128
/* The value that leaves a program in ordinary memory. */
#define HANDOFF_OFF		"off"

struct handoff {
	uint64_t descriptor;
	uint64_t device;	/* st_rdev, to recognise the descriptor by */
	uint64_t origin;
	/* For a process that has to open a region of its own. */
	uint64_t limit;
	char policy[VMPOLICY_NAME_LEN];
};

/* Writes the environment entry, "VMPOLICY_RUN=...". */
void handoff_format(const struct handoff *handoff, char entry[HANDOFF_ENTRY_SIZE]);
bool handoff_parse(const char *entry, struct handoff *handoff);

/* The entry that starts with `prefix`, or NULL. The environment itself may be NULL. */
const char *environment_find(char *const *environment, const char *prefix);

/* The pointers' worth of room that handoff_environment() needs. */
size_t handoff_environment_room(char *const *environment, const char *library);
/* Builds in `room` a copy of an environment that has `entry` and preloads `library`. */
char **handoff_environment(char **room, char *const *environment, const char *library,
			   const char *entry);

/* Lifts the soft limit on descriptors to the hard one. Returns the limits as they were. */
struct rlimit descriptor_limit_lift(void);
void descriptor_limit_restore(struct rlimit limit);
/*
 * Moves a descriptor to a number that programs seldom reach, where exec leaves
 * it open. Returns that number or -1, and closes `fd` in both cases.
 */
int descriptor_move_aside(int fd);

#endif /* PRELOAD_HANDOFF_H */
