// SPDX-License-Identifier: GPL-2.0
/*
 * Stands between a shell and a program. Signals are passed on to the program, and its stops
 * and its end are passed back to the shell.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run/child.h"
#include "run/program.h"
#include "util/message.h"
#include "util/process.h"

#define WATCHER_PERIOD_US	100000

int child_exec(const struct child *child)
{
	/* Unlike execve(), execvpe() gives a script without "#!" to the shell. */
	execvpe(child->path, child->argv, child->environment);
	return report_exec_failure(child->path, errno);
}

/* Forks a child that dies with this process, since a SIGKILL cannot be passed on to it. */
static pid_t fork_dependent(void)
{
	pid_t parent = getpid(), pid = fork();

	if (!pid && (prctl(PR_SET_PDEATHSIG, SIGKILL) || getppid() != parent))
		_exit(EXIT_RUN_FAILED);
	return pid;
}

int child_start(struct child *child)
{
	struct sigaction inherited_action;
	sigset_t all, inherited_mask;
	unsigned char failure = 0;
	int exec_pipe[2];

	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, &inherited_mask);
	/* With SIGCHLD ignored there would be no status to wait for. */
	sigaction(SIGCHLD, &(struct sigaction){ .sa_handler = SIG_DFL }, &inherited_action);
	child->pid = pipe2(exec_pipe, O_CLOEXEC) ? -1 : fork_dependent();
	if (child->pid < 0) {
		cli_error("cannot start a process: %m");
		return EXIT_RUN_FAILED;
	}
	if (!child->pid) {
		sigaction(SIGCHLD, &inherited_action, NULL);
		sigprocmask(SIG_SETMASK, &inherited_mask, NULL);
		failure = child_exec(child);
		_exit(write(exec_pipe[1], &failure, 1) == 1 ? failure : EXIT_RUN_FAILED);
	}
	close(exec_pipe[1]);
	if (read(exec_pipe[0], &failure, 1) == 1)
		waitpid(child->pid, NULL, 0);
	close(exec_pipe[0]);
	return failure;
}

void child_release_files(void)
{
	int null = open("/dev/null", O_RDWR | O_CLOEXEC);
	DIR *files = opendir("/proc/self/fd");
	const struct dirent *file;

	while (null >= 0 && files && (file = readdir(files))) {
		int fd = (int)strtol(file->d_name, NULL, 10);

		/* Skip what this process opened for itself, which is all close-on-exec. */
		if (file->d_name[0] != '.' && fd != STDERR_FILENO && !fcntl(fd, F_GETFD))
			dup2(null, fd);
	}
	if (files)
		closedir(files);
	if (null >= 0)
		close(null);
}

/* Returns false for a signal that the child has had already, or that is not meant for it. */
static bool is_for_child(const struct child *child, const siginfo_t *signal)
{
	if (signal->si_code <= 0)
		return signal->si_pid != child->pid && signal->si_pid != getpid() &&
		       (!child->watcher || signal->si_pid != child->watcher);

	switch (signal->si_signo) {
	case SIGCHLD:
		return false;
	case SIGHUP:
	case SIGCONT:
		/* A terminal that hangs up tells only the session's leader. */
		if (getsid(0) == getpid())
			return true;
		__attribute__((fallthrough));
	case SIGINT:
	case SIGQUIT:
	case SIGTSTP:
	case SIGTTIN:
	case SIGTTOU:
	case SIGWINCH:
		/* The terminal sends these to a whole process group, which may hold the child. */
		return getpgid(child->pid) != getpgrp();
	default:
		return true;
	}
}

static void forward_signal(const struct child *child, const siginfo_t *signal)
{
	if (signal->si_code == SI_QUEUE)
		sigqueue(child->pid, signal->si_signo, signal->si_value);
	else
		kill(child->pid, signal->si_signo);
}

/* Takes a signal's default action, although this process blocks all signals. */
static void take_default_action(int number)
{
	sigset_t one;

	sigemptyset(&one);
	sigaddset(&one, number);
	signal(number, SIG_DFL);
	raise(number);
	sigprocmask(SIG_UNBLOCK, &one, NULL);
	sigprocmask(SIG_BLOCK, &one, NULL);
}

static bool is_stopped(pid_t pid)
{
	char state = process_status(pid).state;

	return state == 'T' || state == 't';
}

/*
 * A shell learns of a stop only from its own child, so this process stops too. Someone may
 * then continue or kill the program alone, which a stopped process cannot notice. A third
 * process, the watcher, therefore polls the program and continues this one when that
 * happens.
 */
static void stop_with_child(struct child *child, int number)
{
	sigset_t pending;

	/* A stop would swallow a SIGCONT that has come in the meantime. */
	if (!sigpending(&pending) && sigismember(&pending, SIGCONT))
		return;
	child->watcher = fork_dependent();
	if (child->watcher < 0)
		return;
	while (!child->watcher) {
		usleep(WATCHER_PERIOD_US);
		if (!is_stopped(child->pid))
			kill(getppid(), SIGCONT);
	}
	take_default_action(number);
	kill(child->watcher, SIGKILL);
	waitpid(child->watcher, NULL, 0);
}

bool child_wait(struct child *child, int timeout_ms)
{
	struct timespec timeout = { timeout_ms / 1000, timeout_ms % 1000 * 1000000L };
	siginfo_t signal;
	sigset_t all;

	sigfillset(&all);
	if (sigtimedwait(&all, &signal, timeout_ms < 0 ? NULL : &timeout) > 0 &&
	    is_for_child(child, &signal))
		forward_signal(child, &signal);
	if (waitpid(child->pid, &child->status, WNOHANG | WUNTRACED) != child->pid)
		return false;
	if (!WIFSTOPPED(child->status))
		return true;
	/* A terminal stops the whole job. SIGSTOP may spare those who would continue the child. */
	if (!child->needs_parent || WSTOPSIG(child->status) != SIGSTOP)
		stop_with_child(child, WSTOPSIG(child->status));
	return false;
}

int child_shell_status(const struct child *child)
{
	return WIFSIGNALED(child->status) ? 128 + WTERMSIG(child->status) :
					    WEXITSTATUS(child->status);
}

int child_mirror_end(const struct child *child)
{
	if (WIFSIGNALED(child->status)) {
		/* A core dump of this process would overwrite the program's. */
		prctl(PR_SET_DUMPABLE, 0);
		take_default_action(WTERMSIG(child->status));
	}
	return child_shell_status(child);
}
