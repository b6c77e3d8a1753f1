// SPDX-License-Identifier: GPL-2.0
/* Opens a region, starts a program in it, and sums up when the program ends. */
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "record/recorder.h"
#include "run/capture.h"
#include "run/program.h"
#include "run/region.h"
#include "run/run.h"
#include "run/summary.h"
#include "run/wait.h"

static int supervise_child(struct run *run, struct recorder *recorder, struct capture *capture)
{
	struct child *child = &run->child;
	struct vmpolicy_table counters;
	uint64_t outside = 0;
	int status;

	vmpolicy_read_stat(&counters);
	child->needs_parent = capture;
	status = child_start(child);
	if (status) {
		if (recorder)
			record_cancel(recorder);
		if (capture)
			capture_finish(capture, true);
		vmpolicy_table_free(&counters);
		return status;
	}
	fcntl(run->device, F_SETFD, FD_CLOEXEC);
	if (capture)
		capture_start(capture);
	/* A report may go to an inherited file, such as /dev/stdout, so a recorder keeps them. */
	if (recorder)
		record_follow(recorder, run->handoff.origin, child->pid);
	else
		child_release_files();
	wait_for_program(child, run->device, recorder, run->quiet ? NULL : &outside);

	status = child_shell_status(child);
	if (status == 128 + SIGBUS && counters.rows)
		run_explain_sigbus(&counters);
	vmpolicy_table_free(&counters);
	if (!run->quiet)
		run_print_summary(run->device, status, outside, run->json);
	if (capture && capture_finish(capture, run->quiet || run->json) && !status)
		return EXIT_RUN_FAILED;
	if (recorder && record_finish(recorder, status) && !status)
		return EXIT_RUN_FAILED;
	return child_mirror_end(child);
}

static int launch_child(struct run *run)
{
	struct record_options recording = {
		.report = run->report,
		.command = run->child.argv,
		.json = run->json,
	};
	struct recorder *recorder = NULL;
	struct capture *capture = NULL;

	/* With no summary, report or trace to make, this process can become the program. */
	if (run->baseline || (run->quiet && !run->report && !run->trace))
		return child_exec(&run->child);
	if (run->report) {
		recorder = record_start(&recording, run->device);
		if (!recorder)
			return EXIT_RUN_FAILED;
	}
	if (run->trace) {
		capture = capture_open(run->trace, run->device,
				       run->trace_window ?: CAPTURE_DEFAULT_WINDOW);
		if (!capture)
			return EXIT_RUN_FAILED;
	}
	return supervise_child(run, recorder, capture);
}

int run_preloaded(struct run *run, const char *library)
{
	char entry[HANDOFF_ENTRY_SIZE] = HANDOFF_PREFIX HANDOFF_OFF;
	char *room[handoff_environment_room(environ, library)];

	if (!run->baseline) {
		if (open_region_for_program(&run->settings, &run->handoff))
			return EXIT_RUN_FAILED;
		run->device = (int)run->handoff.descriptor;
		run->handoff.traced = run->trace;
		handoff_format(&run->handoff, entry);
	}
	run->child.environment = handoff_environment(room, environ, library, entry);
	return launch_child(run);
}
