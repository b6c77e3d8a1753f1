// SPDX-License-Identifier: GPL-2.0
/* Starts a program in a region and records it, for vmpolicy record. */
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "preload/handoff.h"
#include "run/child.h"
#include "run/program.h"
#include "run/record.h"
#include "util/message.h"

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
	while (!child_wait(child, record_sample(recorder)))
		;
	status = child_shell_status(child);
	if (record_finish(recorder, status) && !status)
		return EXIT_RUN_FAILED;
	return child_mirror_end(child);
}

static int open_region(struct vmpolicy_settings *settings, struct handoff *handoff)
{
	struct stat device;
	int fd = vmpolicy_open();

	if (fd < 0 || vmpolicy_set_settings(fd, settings) ||
	    vmpolicy_get_settings(fd, VMPOLICY_REGION_SELF, settings))
		return cli_library_error();
	fd = descriptor_move_aside(fd);
	if (fd < 0 || fstat(fd, &device))
		return cli_error("no descriptor is free for the program to inherit; raise ulimit -n");
	*handoff = (struct handoff){ fd, device.st_rdev, settings->region, settings->limit, "" };
	memcpy(handoff->policy, settings->policy, sizeof(settings->policy));
	return 0;
}

static int launch_recorded(struct record_request *request, const char *program, const char *library)
{
	struct child child = { .path = program, .argv = request->program };
	char *room[handoff_environment_room(environ, library)];
	char entry[HANDOFF_ENTRY_SIZE];
	struct handoff handoff = {};

	if (open_region(&request->settings, &handoff))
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
