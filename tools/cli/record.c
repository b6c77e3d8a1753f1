// SPDX-License-Identifier: GPL-2.0
/* vmpolicy record: of a program that it starts, or of one that already runs. */
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/commands.h"
#include "preload/handoff.h"
#include "record/recorder.h"
#include "recording/recording.h"
#include "run/child.h"
#include "run/program.h"
#include "set/process.h"
#include "set/settings.h"
#include "util/message.h"
#include "util/units.h"

#define MAX_INTERVAL_MS	3600000

static const char usage[] =
	"Usage: vmpolicy record [OPTION...] [--] PROGRAM [ARGUMENT...]\n"
	"       vmpolicy record [OPTION...] --pid PID | --region ID\n\n"
	"Samples a program and its descendants into a file for 'vmpolicy report', and\n"
	"recommends a limit on standard error.\n\n"
	"  -o, --output FILE    the recording (default " RECORDING_DEFAULT_PATH ")\n"
	"  --report FILE        also draw it, as an HTML page\n"
	"  -i, --interval TIME  between samples (default 100ms)\n"
	"  --json               print the recommendation as JSON\n\n"
	"With PROGRAM, it exits as the program does, and takes these as 'vmpolicy run' does:\n"
	"  -l, --limit SIZE   -p, --policy NAME   --set NAME=VALUE\n\n"
	"With --pid or --region, it stops when the regions are gone, on Ctrl-C, or after:\n"
	"  -d, --duration TIME\n";

struct request {
	struct record_options options;
	struct vmpolicy_settings settings;
	uint64_t pid, region, duration_ms;
	char **program;
};

static int supervise(struct request *request, struct child *child, int device)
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

static int launch(struct request *request, const char *program, const char *library)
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
	return supervise(request, &child, handoff.descriptor);
}

static int record_program(struct request *request)
{
	char program[PATH_MAX], library[PATH_MAX];

	return find_program(request->program[0], program) ?: check_preloadable(program) ?:
	       find_preload_library(library) ?: launch(request, program, library);
}

/* The command line of the region's process, or else the region's id. */
static void name_region(const struct vmpolicy_stats *stats, char *name, size_t size)
{
	size_t length = 0;
	FILE *file;

	snprintf(name, size, "/proc/%u/cmdline", stats->pid);
	file = fopen(name, "re");
	if (file) {
		length = fread(name, 1, size, file);
		fclose(file);
	}
	for (size_t i = 0; i < length; i++)
		name[i] = i == length - 1 ? '\0' : name[i] ?: ' ';
	if (!length)
		snprintf(name, size, "region %" PRIu64, (uint64_t)stats->region);
}

static void watch(struct recorder *recorder, uint64_t duration_ms)
{
	uint64_t end_ms = duration_ms ? monotonic_ns() / 1000000 + duration_ms : UINT64_MAX;
	sigset_t stops;

	sigemptyset(&stops);
	sigaddset(&stops, SIGINT);
	sigaddset(&stops, SIGTERM);
	sigaddset(&stops, SIGHUP);
	sigprocmask(SIG_BLOCK, &stops, NULL);
	for (;;) {
		uint64_t wait_ms = record_sample(recorder), now_ms = monotonic_ns() / 1000000;

		if (!record_has_regions(recorder) || now_ms >= end_ms)
			return;
		wait_ms = MIN(wait_ms, end_ms - now_ms);
		if (sigtimedwait(&stops, NULL,
				 &(struct timespec){ wait_ms / 1000,
						     wait_ms % 1000 * 1000000 }) > 0)
			return;
	}
}

static int record_running(struct request *request)
{
	struct record_options options = request->options;
	struct vmpolicy_stats stats;
	struct recorder *recorder;
	char name[1024];
	int device;

	if (request->pid && find_region_of_process(request->pid, &request->region))
		return EXIT_FAILURE;
	device = vmpolicy_open();
	if (device < 0 || vmpolicy_get_stats(device, request->region, &stats))
		return cli_library_error();
	/* Ids count up, so the region just opened can have the one that was asked for. */
	if (stats.pid == (uint32_t)getpid())
		return cli_error("there is no region %" PRIu64 "; %s", request->region,
				 "'vmpolicy stat --regions' lists them");
	name_region(&stats, name, sizeof(name));
	options.command = (char *[]){ name, NULL };
	options.already_running = true;
	recorder = record_start(&options, device);
	if (!recorder)
		return EXIT_FAILURE;
	record_follow(recorder, stats.origin, request->pid);
	watch(recorder, request->duration_ms);
	return record_finish(recorder, -1) ? EXIT_FAILURE : 0;
}

static bool parse_interval(const char *text, unsigned int *interval_ms)
{
	uint64_t ms;

	if (!parse_duration("--interval", text, &ms))
		return false;
	*interval_ms = ms;
	if (ms > MAX_INTERVAL_MS)
		cli_usage_error("--interval takes at most 1h, not '%s'", text);
	return ms <= MAX_INTERVAL_MS;
}

static bool parse_option(struct request *request, int option)
{
	switch (option) {
	case 'o':
		request->options.recording = optarg;
		return true;
	case 'r':
		request->options.report = optarg;
		return true;
	case 'j':
		request->options.json = true;
		return true;
	case 'i':
		return parse_interval(optarg, &request->options.interval_ms);
	case 'd':
		return parse_duration("--duration", optarg, &request->duration_ms);
	case 'P':
		return parse_number("--pid", optarg, 1, INT32_MAX, &request->pid);
	case 'R':
		return parse_number("--region", optarg, 1, INT64_MAX, &request->region);
	case 'l':
		return settings_parse(&request->settings, "limit", optarg);
	case 'p':
		return settings_parse(&request->settings, "policy", optarg);
	case 's':
		return settings_parse_assignment(&request->settings, optarg);
	default:
		return false;
	}
}

int cmd_record(int argc, char **argv)
{
	static const struct option options[] = {
		{ "output", required_argument, NULL, 'o' },
		{ "report", required_argument, NULL, 'r' },
		{ "interval", required_argument, NULL, 'i' },
		{ "duration", required_argument, NULL, 'd' },
		{ "pid", required_argument, NULL, 'P' },
		{ "region", required_argument, NULL, 'R' },
		{ "limit", required_argument, NULL, 'l' },
		{ "policy", required_argument, NULL, 'p' },
		{ "set", required_argument, NULL, 's' },
		{ "json", no_argument, NULL, 'j' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	struct request request = { .options.recording = RECORDING_DEFAULT_PATH };
	int option;

	while ((option = cli_next_option(argc, argv, "+o:i:d:l:p:h", options)) != -1) {
		if (option == 'h') {
			fputs(usage, stdout);
			return 0;
		}
		if (!parse_option(&request, option))
			return EXIT_USAGE;
	}
	request.program = argv + optind;
	if (!!request.pid + !!request.region + !!request.program[0] != 1)
		return cli_usage_error("give one of a program, --pid and --region");
	if (request.program[0] && request.duration_ms)
		return cli_usage_error("--duration goes with --pid or --region; try timeout(1)");
	if (!request.program[0] && request.settings.mask)
		return cli_usage_error("'vmpolicy set' changes the settings of a running region");
	return request.program[0] ? record_program(&request) : record_running(&request);
}
