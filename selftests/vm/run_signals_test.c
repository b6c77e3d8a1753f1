// SPDX-License-Identifier: GPL-2.0
/* Signals and job control through `vmpolicy run`, which stands between shell and program. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/patient_harness.h"

#define QUIT_SIGNAL	SIGUSR2
#define QUIT_STATUS	7

static const char *program;

static void report(int value)
{
	if (write(STDOUT_FILENO, &value, sizeof(value)) != sizeof(value))
		_exit(EXIT_FAILURE);
}

/* What this program does under `run`: reports its pid, and then the signals that it takes. */
static int report_signals(void)
{
	sigset_t taken;
	int number = 0;

	sigemptyset(&taken);
	sigaddset(&taken, SIGHUP);
	sigaddset(&taken, SIGINT);
	sigaddset(&taken, SIGUSR1);
	sigaddset(&taken, SIGRTMIN);
	sigaddset(&taken, QUIT_SIGNAL);
	sigprocmask(SIG_BLOCK, &taken, NULL);
	report(getpid());
	while (!sigwait(&taken, &number) && number != QUIT_SIGNAL)
		report(number);
	return QUIT_STATUS;
}

FIXTURE(job) {
	pid_t run, program;
	int reports;
};

static int next_report(int reports)
{
	int value;

	return read(reports, &value, sizeof(value)) == sizeof(value) ? value : -1;
}

/* As a job in a group of its own; or, given a terminal, as the leader of a session on it. */
static void start(FIXTURE_DATA(job) * self, const char *terminal)
{
	int ends[2];

	if (pipe2(ends, O_CLOEXEC))
		abort();
	self->run = fork();
	if (!self->run) {
		if (terminal ? setsid() < 0 || open(terminal, O_RDWR) < 0 : setpgid(0, 0))
			_exit(EXIT_FAILURE);
		dup2(ends[1], STDOUT_FILENO);
		dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
		/* It must cope with a parent that ignores this. */
		signal(SIGCHLD, SIG_IGN);
		execlp("vmpolicy", "vmpolicy", "run", program, "report", NULL);
		_exit(EXIT_FAILURE);
	}
	close(ends[1]);
	self->reports = ends[0];
	self->program = next_report(self->reports);
	if (self->program < 0)
		abort();
}

static int open_terminal(void)
{
	int master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);

	return unlockpt(master) ? -1 : master;
}

static int next_change(pid_t pid)
{
	int status;

	return waitpid(pid, &status, WUNTRACED) == pid ? status : -1;
}

FIXTURE_SETUP(job)
{
}

FIXTURE_TEARDOWN(job)
{
	if (self->run > 0 && !waitpid(self->run, NULL, WNOHANG))
		kill(self->run, SIGKILL);
}

TEST_F(job, gets_signals_and_gives_its_status)
{
	start(self, NULL);
	ASSERT_NE(self->run, self->program);
	kill(self->run, SIGUSR1);
	EXPECT_EQ(SIGUSR1, next_report(self->reports));
	kill(self->run, SIGINT);
	EXPECT_EQ(SIGINT, next_report(self->reports));
	kill(self->run, QUIT_SIGNAL);
	EXPECT_EQ(W_EXITCODE(QUIT_STATUS, 0), next_change(self->run));
}

TEST_F(job, dies_of_the_programs_signal)
{
	start(self, NULL);
	kill(self->run, SIGTERM);
	EXPECT_EQ(W_EXITCODE(0, SIGTERM), next_change(self->run));
}

TEST_F(job, killing_run_kills_the_program)
{
	start(self, NULL);
	kill(self->run, SIGKILL);
	EXPECT_EQ(-1, next_report(self->reports));
}

TEST_F(job, stops_and_continues)
{
	start(self, NULL);
	for (int round = 0; round < 2; round++) {
		kill(round ? self->run : -self->run, SIGTSTP);
		ASSERT_EQ(W_STOPCODE(SIGTSTP), next_change(self->run));
		kill(round ? self->run : -self->run, SIGCONT);
		kill(self->run, SIGUSR1);
		EXPECT_EQ(SIGUSR1, next_report(self->reports));
	}
}

TEST_F(job, follows_a_program_that_is_stopped_and_killed_alone)
{
	start(self, NULL);
	kill(self->program, SIGSTOP);
	ASSERT_EQ(W_STOPCODE(SIGSTOP), next_change(self->run));
	kill(self->program, SIGKILL);
	EXPECT_EQ(W_EXITCODE(0, SIGKILL), next_change(self->run));
}

TEST_F(job, gets_one_interrupt_from_the_terminal_and_its_hangup)
{
	int terminal = open_terminal();

	start(self, ptsname(terminal));
	/* With `run` held back, a second SIGINT from it could not merge with the first. */
	kill(self->run, SIGSTOP);
	ASSERT_EQ(W_STOPCODE(SIGSTOP), next_change(self->run));
	ASSERT_EQ(1, write(terminal, "\003", 1));
	EXPECT_EQ(SIGINT, next_report(self->reports));
	kill(self->run, SIGRTMIN);
	kill(self->run, SIGCONT);
	EXPECT_EQ(SIGRTMIN, next_report(self->reports));
	close(terminal);
	EXPECT_EQ(SIGHUP, next_report(self->reports));
}

int main(int argc, char **argv)
{
	if (argc == 2 && !strcmp(argv[1], "report"))
		return report_signals();
	program = argv[0];
	return test_harness_run(argc, argv);
}
