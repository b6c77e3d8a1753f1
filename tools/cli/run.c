// SPDX-License-Identifier: GPL-2.0
/* vmpolicy run: an unmodified program, with its heap in a region. */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/commands.h"
#include "preload/handoff.h"
#include "record/recorder.h"
#include "run/child.h"
#include "run/program.h"
#include "run/summary.h"
#include "set/settings.h"
#include "util/message.h"

static const char help[] =
	"Usage: vmpolicy run [OPTION...] [--] PROGRAM [ARGUMENT...]\n\n"
	"Runs a program with its heap and anonymous mappings in a region. Programs that it\n"
	"starts share the region; a process that it only forks gets another, with the same\n"
	"settings.\n\n"
	"  -l, --limit SIZE    the most that is resident, such as 32M (default: no limit)\n"
	"  -p, --policy NAME   the replacement policy (default: the module's)\n"
	"  --set NAME=VALUE    any setting below; may be repeated\n"
	"  --report FILE       record the run, and draw it as an HTML page\n"
	"  -q, --quiet         print no summary on standard error at the end\n"
	"  --json              print the summary as JSON\n"
	"  --baseline          for comparison: the same allocator on ordinary memory, with\n"
	"                      no region and no summary\n\n"
	"Exits as the program does; with 125 if vmpolicy fails, 126 if the program cannot be\n"
	"run or preloaded, and 127 if it is not found.\n\n";

struct run {
	struct vmpolicy_settings settings;
	const char *report;
	bool quiet, json, baseline, help;

	int device;
	struct handoff handoff;
	struct child child;
};

static int check_options(const struct run *run)
{
	if (!run->child.argv[0])
		return cli_usage_error("no program to run");
	if (run->quiet && run->json)
		return cli_usage_error("--quiet leaves no summary for --json");
	if (run->baseline && (run->settings.mask || run->report || run->json))
		return cli_usage_error("--baseline has no region to set up or report on");
	return 0;
}

static int parse_options(struct run *run, int argc, char **argv)
{
	static const struct option options[] = {
		{ "limit", required_argument, NULL, 'l' },
		{ "policy", required_argument, NULL, 'p' },
		{ "set", required_argument, NULL, 's' },
		{ "report", required_argument, NULL, 'r' },
		{ "quiet", no_argument, NULL, 'q' },
		{ "json", no_argument, NULL, 'j' },
		{ "baseline", no_argument, NULL, 'b' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	bool valid = true;
	int option;

	while (valid && (option = cli_next_option(argc, argv, "+l:p:qh", options)) != -1) {
		if (option == 'l' || option == 'p')
			valid = settings_parse(&run->settings, option == 'l' ? "limit" : "policy",
					       optarg);
		else if (option == 's')
			valid = settings_parse_assignment(&run->settings, optarg);
		else if (option == 'r')
			run->report = optarg;
		else if (option == 'q')
			run->quiet = true;
		else if (option == 'j')
			run->json = true;
		else if (option == 'b')
			run->baseline = true;
		else if (option == 'h')
			run->help = true;
		else
			valid = false;
	}
	run->child.argv = argv + optind;
	return !valid ? EXIT_USAGE : run->help ? 0 : check_options(run);
}

static int open_region(struct run *run)
{
	struct vmpolicy_settings *settings = &run->settings;
	struct stat device;
	int fd = vmpolicy_open();

	if (fd < 0 || vmpolicy_set_settings(fd, settings) ||
	    vmpolicy_get_settings(fd, VMPOLICY_REGION_SELF, settings))
		return cli_library_error();
	run->device = descriptor_move_aside(fd);
	if (run->device < 0 || fstat(run->device, &device))
		return cli_error("no descriptor is free for the program to inherit; raise ulimit -n");
	run->handoff = (struct handoff){
		.descriptor = run->device,
		.device = device.st_rdev,
		.origin = settings->region,
		.limit = settings->limit,
	};
	memcpy(run->handoff.policy, settings->policy, sizeof(settings->policy));
	return 0;
}

static int supervise(struct run *run, struct recorder *recorder)
{
	struct child *child = &run->child;
	struct vmpolicy_table counters;
	int status;

	vmpolicy_read_stat(&counters);
	status = child_start(child);
	if (status) {
		if (recorder)
			record_cancel(recorder);
		vmpolicy_table_free(&counters);
		return status;
	}
	fcntl(run->device, F_SETFD, FD_CLOEXEC);
	/* A report may be meant for one of those files, as /dev/stdout. */
	if (recorder)
		record_follow(recorder, run->handoff.origin, child->pid);
	else
		child_leave_files();
	while (!child_wait(child, recorder ? record_sample(recorder) : -1))
		;

	status = child_shell_status(child);
	if (status == 128 + SIGBUS && counters.rows)
		run_explain_sigbus(&counters);
	vmpolicy_table_free(&counters);
	if (!run->quiet)
		run_print_summary(run->device, status, run->json);
	if (recorder && record_finish(recorder, status) && !status)
		return EXIT_RUN_FAILED;
	return child_mirror_end(child);
}

static int launch(struct run *run)
{
	struct record_options recording = {
		.report = run->report,
		.command = run->child.argv,
		.json = run->json,
	};
	struct recorder *recorder = NULL;

	/* With nothing to do afterwards, there is no need to stand in between. */
	if (run->baseline || (run->quiet && !run->report))
		return child_exec(&run->child);
	if (run->report) {
		recorder = record_start(&recording, run->device);
		if (!recorder)
			return EXIT_RUN_FAILED;
	}
	return supervise(run, recorder);
}

static int launch_preloaded(struct run *run, const char *library)
{
	char entry[HANDOFF_ENTRY_SIZE] = HANDOFF_PREFIX HANDOFF_OFF;
	char *room[handoff_environment_room(environ, library)];

	if (!run->baseline) {
		if (open_region(run))
			return EXIT_RUN_FAILED;
		handoff_format(&run->handoff, entry);
	}
	run->child.environment = handoff_environment(room, environ, library, entry);
	return launch(run);
}

int cmd_run(int argc, char **argv)
{
	char program[PATH_MAX], library[PATH_MAX];
	struct run run = { .child.path = program };
	int status = parse_options(&run, argc, argv);

	if (!status && run.help) {
		printf("%s%s", help, settings_help);
		return EXIT_SUCCESS;
	}
	if (!status)
		status = find_program(run.child.argv[0], program);
	if (!status)
		status = check_preloadable(program);
	if (!status)
		status = find_preload_library(library);
	return status ? status : launch_preloaded(&run, library);
}
