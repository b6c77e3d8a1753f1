// SPDX-License-Identifier: GPL-2.0
/* Starts a program in a region and records it, for vmpolicy record. */
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#include "preload/handoff.h"
#include "run/child.h"
#include "run/program.h"
#include "run/record.h"
#include "run/region.h"
#include "run/wait.h"

static int record_child(struct record_request *request, struct child *child, int device)
{
	struct recorder *recorder = record_start(&request->options, device);
	int status = recorder ? child_start(child) : EXIT_RUN_FAILED;

	if (status) {
		if (recorder)
			record_cancel(recorder);
		return status;
	}
	fcntl(device, F_SETFD, FD_CLOEXEC);
	record_follow(recorder, request->settings.region, child->pid);
	wait_for_program(child, device, recorder, NULL);
	status = child_shell_status(child);
	if (record_finish(recorder, status) && !status)
		return EXIT_RUN_FAILED;
	return child_mirror_end(child);
}

static int launch_recorded(struct record_request *request, const char *program, const char *library)
{
	struct child child = { .path = program, .argv = request->program };
	char *room[handoff_environment_room(environ, library)];
	char entry[HANDOFF_ENTRY_SIZE];
	struct handoff handoff = {};

	if (open_region_for_program(&request->settings, &handoff))
		return EXIT_RUN_FAILED;
	handoff_format(&handoff, entry);
	child.environment = handoff_environment(room, environ, library, entry);
	request->options.command = request->program;
	return record_child(request, &child, handoff.descriptor);
}

int record_program(struct record_request *request)
{
	char program[PATH_MAX], library[PATH_MAX];

	return find_program(request->program[0], program) ?: check_preloadable(program) ?:
	       find_preload_library(library) ?: launch_recorded(request, program, library);
}
