/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Hands a region to a program under `vmpolicy run`, through an inherited descriptor and two
 * environment variables. Both the tool and the preload library link this code. It allocates
 * nothing, so it can run inside malloc() and after vfork().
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
/* This value of the variable leaves a program in ordinary memory. */
#define HANDOFF_OFF		"off"

/**
 * struct handoff - the contents of VMPOLICY_RUN
 * @descriptor: the number of the inherited descriptor
 * @device: the device's st_rdev, by which the descriptor is recognised
 * @origin: the id of the region that the tool opened
 * @limit: the limit in pages, for a process that has to open a region of its own
 * @policy: the policy's name, for such a process
 * @traced: the region is being traced, which that of such a process is not
 */
struct handoff {
	uint64_t descriptor;
	uint64_t device;
	uint64_t origin;
	uint64_t limit;
	char policy[VMPOLICY_NAME_LEN];
	bool traced;
};

/**
 * handoff_format() - write the environment entry
 * @handoff: what to hand over
 * @entry: receives "VMPOLICY_RUN=..."
 */
void handoff_format(const struct handoff *handoff, char entry[HANDOFF_ENTRY_SIZE]);

/**
 * handoff_parse() - read the environment entry
 * @entry: text that starts with HANDOFF_PREFIX
 * @handoff: receives its contents
 *
 * Return: false if the entry is malformed or says HANDOFF_OFF.
 */
bool handoff_parse(const char *entry, struct handoff *handoff);

/**
 * environment_find() - look an environment entry up
 * @environment: an environment, or NULL
 * @prefix: the start of the entry, such as "NAME="
 *
 * Return: the whole entry, or NULL.
 */
const char *environment_find(char *const *environment, const char *prefix);

/**
 * environment_preloads() - tell whether an environment's LD_PRELOAD names a library
 * @environment: an environment, or NULL
 * @library: the library's path
 *
 * Return: true if it does.
 */
bool environment_preloads(char *const *environment, const char *library);

/**
 * handoff_environment_room() - size the buffer for handoff_environment()
 * @environment: an environment, or NULL
 * @library: the path of the preload library
 *
 * Return: its length, counted in pointers.
 */
size_t handoff_environment_room(char *const *environment, const char *library);

/**
 * handoff_environment() - copy an environment, adding the handoff and the library to preload
 * @room: a buffer of handoff_environment_room() pointers
 * @environment: an environment, or NULL
 * @library: the path of the preload library
 * @entry: the VMPOLICY_RUN entry, which replaces any other
 *
 * Return: @room, which points to @entry and to the strings of @environment without copying
 * them.
 */
char **handoff_environment(char **room, char *const *environment, const char *library,
			   const char *entry);

/**
 * descriptor_limit_lift() - raise the soft limit on descriptors to the hard one
 *
 * Return: the limits as they were.
 */
struct rlimit descriptor_limit_lift(void);

/**
 * descriptor_limit_restore() - undo descriptor_limit_lift()
 * @limit: what it returned
 */
void descriptor_limit_restore(struct rlimit limit);

/**
 * descriptor_move_aside() - move a descriptor to a number that programs seldom reach
 * @fd: the descriptor, which is closed even on failure
 *
 * Return: the new descriptor, which stays open across exec; or -1.
 */
int descriptor_move_aside(int fd);

#endif /* PRELOAD_HANDOFF_H */
