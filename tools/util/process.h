/* SPDX-License-Identifier: GPL-2.0 */
/* Reads the state and the parent of a process from /proc. */
#ifndef UTIL_PROCESS_H
#define UTIL_PROCESS_H

#include <sys/types.h>

/**
 * struct process_status - the start of /proc/PID/stat
 * @state: the letter that ps(1) shows
 * @parent: the parent's pid
 */
struct process_status {
	char state;
	pid_t parent;
};

/**
 * process_status() - look a process up
 * @pid: the process
 *
 * Return: its status, which is all zero if the process is gone.
 */
struct process_status process_status(pid_t pid);

#endif /* UTIL_PROCESS_H */
