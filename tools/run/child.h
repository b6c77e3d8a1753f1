/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a program as a child, in such a way that the process in between hardly shows. */
#ifndef RUN_CHILD_H
#define RUN_CHILD_H

#include <stdbool.h>
#include <sys/types.h>

struct child {
	const char *path;
	char **argv;
	char **environment;

	pid_t pid;
	pid_t watcher;	/* the last process that watched it while it was stopped */
	int status;	/* from waitpid(), once it has ended */
};

/* Becomes the program. Returns an exit status if it cannot, after printing the cause. */
int child_exec(const struct child *child);
/* Returns 0, or the same. From here on, this process takes signals only in child_wait(). */
int child_start(struct child *child);
/* Lets go of inherited files but standard error, so that the program alone decides their end. */
void child_release_files(void);
/*
 * Passes signals on to the child, and stops when it stops. Returns whether it
 * has ended, after `timeout_ms` at the latest; a negative time is for ever.
 */
bool child_wait(struct child *child, int timeout_ms);
/* The status as a shell gives it. */
int child_shell_status(const struct child *child);
/* Dies of the child's signal if it had one; returns its exit status otherwise. */
int child_mirror_end(const struct child *child);

#endif /* RUN_CHILD_H */
