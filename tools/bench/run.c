// SPDX-License-Identifier: GPL-2.0
/* Supervises one run. */
#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/run.h"
#include "util/override.h"
#include "util/units.h"

#define SAMPLE_MS	50

static uint64_t larger(uint64_t a, uint64_t b)
{
	return a > b ? a : b;
}

void run_start(struct run *run)
{
	run->bytes_at_ends = meter_read(&run->testbed).total_bytes;
	run->at_start = meter_count(&run->testbed);
	run->started_ns = monotonic_ns();
}

void run_stop(struct run *run)
{
	double elapsed = monotonic_ns() - run->started_ns;
	struct counters now = meter_count(&run->testbed);
	struct reading reading = meter_read(&run->testbed);
	double *figures = run->measurement.figures;

	run->stopped = true;
	run->bytes_at_ends = larger(run->bytes_at_ends, reading.total_bytes);
	figures[FIGURE_TIME_NS] = elapsed;
	figures[FIGURE_BUSY_NS] = fmax(0, elapsed * sysconf(_SC_NPROCESSORS_ONLN) -
					  (now.idle_ns - run->at_start.idle_ns));
	figures[FIGURE_RESTORED] = now.restored - run->at_start.restored;
	figures[FIGURE_COMPRESSED] = now.compressed - run->at_start.compressed;
	if (run->workload->purpose != FOR_STORE)
		return;
	figures[FIGURE_STORE_PER_PAGE] = (double)reading.store_bytes / reading.stored_pages;
	if (run->testbed.side->kind == SIDE_VMPOLICY)
		figures[FIGURE_METADATA_BYTES] = reading.metadata_bytes;
}

static void *map_shared(size_t size)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE,
			    MAP_SHARED | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);

	if (memory != MAP_FAILED)
		return memory;
	cli_error("cannot allocate %s: %m", format_size(size).text);
	return NULL;
}

void *run_alloc_shared(size_t size)
{
	void *memory = map_shared(size);

	if (!memory)
		_exit(EXIT_FAILURE);
	return memory;
}

pid_t run_fork(const struct run *run)
{
	pid_t pid = fork();

	if (pid < 0)
		_exit(cli_error("cannot fork: %m"));
	if (!pid && (prctl(PR_SET_PDEATHSIG, SIGKILL) || testbed_enter(&run->testbed)))
		_exit(EXIT_FAILURE);
	return pid;
}

int run_wait(void)
{
	int status;

	while (wait(&status) > 0) {
		if (WIFEXITED(status) && WEXITSTATUS(status))
			return WEXITSTATUS(status);
		/* SIGKILL comes from the OOM killer, which outcome_of() reports. */
		if (WIFSIGNALED(status) && WTERMSIG(status) != SIGKILL)
			cli_error("the workload died of SIG%s", sigabbrev_np(WTERMSIG(status)));
		if (WIFSIGNALED(status))
			return EXIT_FAILURE;
	}
	return EXIT_SUCCESS;
}

static void become_driver(struct run *run)
{
	override_release_signals();
	/* Huge pages are turned off: they slow the peers under a limit, and vmpolicy has none. */
	if (setpgid(0, 0) || prctl(PR_SET_PDEATHSIG, SIGKILL) ||
	    prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0))
		_exit(cli_error("cannot start the workload: %m"));
	_exit(run->workload->drive(run));
}

/* Returns false if the driver has to be killed. */
static bool sample_until_exit(struct run *run, int pidfd)
{
	uint64_t deadline = monotonic_ns() + run->bench->timeout_ms * 1000000, peak = 0;
	struct pollfd driver = { .fd = pidfd, .events = POLLIN };

	while (poll(&driver, 1, SAMPLE_MS) <= 0) {
		uint64_t bytes = meter_read(&run->testbed).total_bytes;

		if (override_interrupted || monotonic_ns() > deadline)
			return false;
		if (!run->stopped)
			peak = larger(peak, bytes);
	}
	run->measurement.figures[FIGURE_PEAK_BYTES] = larger(peak, run->bytes_at_ends);
	return true;
}

static enum outcome outcome_of(const struct run *run, bool finished, int status)
{
	if (testbed_saw_oom_kill(&run->testbed))
		return OUTCOME_OOM_KILLED;
	if (!finished)
		return OUTCOME_TIMED_OUT;
	if (!status)
		return OUTCOME_OK;
	return WIFEXITED(status) && WEXITSTATUS(status) == EXIT_WRONG ? OUTCOME_WRONG :
									OUTCOME_FAILED;
}

static int supervise_driver(struct run *run)
{
	int pidfd, status = 0, result = EXIT_SUCCESS;
	bool finished = false;
	pid_t driver;

	fflush(NULL);
	driver = fork();
	if (driver < 0)
		return cli_error("cannot fork: %m");
	if (!driver)
		become_driver(run);
	pidfd = syscall(SYS_pidfd_open, driver, 0);
	if (pidfd < 0) {
		result = cli_error("cannot watch the workload: %m");
	} else {
		finished = sample_until_exit(run, pidfd);
		close(pidfd);
	}
	kill(driver, SIGKILL);
	kill(-driver, SIGKILL);
	while (waitpid(driver, &status, 0) < 0 && errno == EINTR)
		;
	run->measurement.outcome = outcome_of(run, finished, status);
	return result;
}

int run_once(const struct bench *bench, const struct row *row, uint64_t data,
	     struct measurement *measurement)
{
	struct run *run = map_shared(sizeof(*run));
	int status;

	if (!run)
		return EXIT_FAILURE;
	run->bench = bench;
	run->workload = row->workload;
	run->data = data;
	for (int figure = 0; figure < FIGURES; figure++)
		run->measurement.figures[figure] = NAN;
	if (row->side->kind != SIDE_PLAIN)
		run->measurement.figures[FIGURE_LIMIT_BYTES] = row->limit;
	status = testbed_set_up(&run->testbed, bench, row->side, row->limit, data);
	/* Load control would make regions take turns, and hide how faults run in parallel. */
	if (!status && row->workload->purpose == FOR_SCALING)
		status = override("load_control", "N");
	if (!status)
		status = supervise_driver(run);
	status |= testbed_tear_down(&run->testbed);
	*measurement = run->measurement;
	munmap(run, sizeof(*run));
	return override_interrupted ? EXIT_FAILURE : status;
}
