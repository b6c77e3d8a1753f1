// SPDX-License-Identifier: GPL-2.0
#include <grp.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "task.h"

pid_t child_fork(void)
{
	pid_t parent = getpid(), child = must(fork());

	if (!child) {
		must(prctl(PR_SET_PDEATHSIG, SIGKILL));
		if (getppid() != parent)
			raise(SIGKILL);
	}
	return child;
}

int child_wait(pid_t child)
{
	int status;

	must(waitpid(child, &status, 0));
	return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

void child_await_stop(pid_t child)
{
	int status;

	must(waitpid(child, &status, WUNTRACED));
	if (!WIFSTOPPED(status))
		die("the child has ended, with wait status %#x", status);
}

bool child_dies_when_killed(pid_t child)
{
	int status = 0;

	must(kill(child, SIGKILL));
	return eventually(waitpid(child, &status, WNOHANG) == child) && WIFSIGNALED(status) &&
	       WTERMSIG(status) == SIGKILL;
}

char task_state(pid_t task)
{
	char *stat = read_file("/proc/%d/stat", task), *name_end = stat ? strrchr(stat, ')') : NULL;
	char state = name_end ? name_end[2] : 'X';

	free(stat);
	return state;
}

void sleep_for_ever(void)
{
	for (;;)
		pause();
}

void become_user(uid_t uid)
{
	must(setgroups(0, NULL));
	must(setresgid(uid, uid, uid));
	must(setresuid(uid, uid, uid));
	/* A change of user clears both. */
	must(prctl(PR_SET_PDEATHSIG, SIGKILL));
	must(prctl(PR_SET_DUMPABLE, 1));
}

void run_on_cpu(int cpu)
{
	cpu_set_t set;

	CPU_ZERO(&set);
	CPU_SET(cpu, &set);
	must(sched_setaffinity(0, sizeof(set), &set));
}

pthread_t thread_start(void *(*body)(void *), void *argument)
{
	pthread_t thread;

	errno = pthread_create(&thread, NULL, body, argument);
	if (errno)
		die("cannot start a thread: %m");
	return thread;
}

void *thread_join(pthread_t thread)
{
	void *result;

	errno = pthread_join(thread, &result);
	if (errno)
		die("cannot join a thread: %m");
	return result;
}

struct steps *steps_new(void)
{
	return shared_memory(sizeof(struct steps));
}

void step_announce(struct steps *steps, int step)
{
	steps->reached = step;
}

void step_await(struct steps *steps, int step)
{
	if (!eventually(steps->reached >= step))
		die("the other process does not reach step %d", step);
}
