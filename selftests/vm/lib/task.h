/* SPDX-License-Identifier: GPL-2.0 */
/* Child processes and threads. */
#ifndef SELFTESTS_TASK_H
#define SELFTESTS_TASK_H

#include <pthread.h>
#include <signal.h>
#include <sys/types.h>

#include "common.h"

#define NOBODY 65534

/* fork(), for a child that dies with the calling thread. */
pid_t child_fork(void);
/* Its exit status, or minus the signal that ended it. */
int child_wait(pid_t child);
/* Waits until it has stopped. It must not end instead. */
void child_await_stop(pid_t child);
/* Does SIGKILL end it? */
bool child_dies_when_killed(pid_t child);
/* The letter in /proc/PID/stat. */
char task_state(pid_t task);
__attribute__((noreturn)) void sleep_for_ever(void);

/* Gives up root and every capability. */
void become_user(uid_t uid);
void run_on_cpu(int cpu);

pthread_t thread_start(void *(*body)(void *), void *argument);
void *thread_join(pthread_t thread);

/* Lets processes take turns: each waits for a step that another announces. */
struct steps {
	atomic_int reached;
};

struct steps *steps_new(void);
void step_announce(struct steps *steps, int step);
void step_await(struct steps *steps, int step);

#endif /* SELFTESTS_TASK_H */
