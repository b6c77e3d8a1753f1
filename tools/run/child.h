/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a program as a child, so that the process in between hardly shows to either side. */
#ifndef RUN_CHILD_H
#define RUN_CHILD_H

#include <stdbool.h>
#include <sys/types.h>

/**
 * struct child - a program to run
 * @path: its file
 * @argv: its arguments
 * @environment: its environment
 * @needs_parent: its descendants cannot run while this process is stopped
 * @pid: its process, once child_start() has made it
 * @watcher: the last process that watched it while it was stopped
 * @status: its status from waitpid(), once it has ended
 */
struct child {
	const char *path;
	char **argv;
	char **environment;
	bool needs_parent;

	pid_t pid;
	pid_t watcher;
	int status;
};

/**
 * child_exec() - replace this process with the program
 * @child: the child
 *
 * Return: only on failure, EXIT_NOT_FOUND or EXIT_CANNOT_EXECUTE after printing the cause.
 */
int child_exec(const struct child *child);

/**
 * child_start() - start the program as a child
 * @child: the child
 *
 * From here on this process blocks all signals, and takes them only in child_wait().
 *
 * Return: 0, or one of the exit statuses in run/program.h after printing the cause.
 */
int child_start(struct child *child);

/**
 * child_release_files() - point inherited descriptors at /dev/null, except standard error
 *
 * The program alone then decides when those files close, so that the reader of a pipe sees
 * its end in time.
 */
void child_release_files(void);

/**
 * child_wait() - wait for a signal and pass it on, and stop if the child has stopped
 * @child: the child
 * @timeout_ms: the longest time to wait; a negative time is for ever
 *
 * Return: true if the child has ended.
 */
bool child_wait(struct child *child, int timeout_ms);

/**
 * child_shell_status() - give an ended child's status as a shell does
 * @child: the child
 *
 * Return: its exit status, or 128 plus the signal that killed it.
 */
int child_shell_status(const struct child *child);

/**
 * child_mirror_end() - end as the child did
 * @child: the child
 *
 * If a signal killed the child, this process dies of the same one, without a core dump.
 *
 * Return: the child's exit status.
 */
int child_mirror_end(const struct child *child);

#endif /* RUN_CHILD_H */
