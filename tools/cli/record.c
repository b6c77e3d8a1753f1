// SPDX-License-Identifier: GPL-2.0
/* Parses the options of vmpolicy record. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "cli/commands.h"
#include "record/attach.h"
#include "recording/recording.h"
#include "run/record.h"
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
	"  --slowdown N%   --ram SIZE   -l, --limit SIZE   -p, --policy NAME\n"
	"  --set NAME=VALUE\n\n"
	"With --pid or --region, it stops when the regions are gone, on Ctrl-C, or after:\n"
	"  -d, --duration TIME\n";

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

static bool parse_option(struct record_request *request, int option)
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
	case 'S':
		return settings_parse(&request->settings, "slowdown", optarg);
	case 'm':
		return settings_parse(&request->settings, "ram", optarg);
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
		{ "slowdown", required_argument, NULL, 'S' },
		{ "ram", required_argument, NULL, 'm' },
		{ "limit", required_argument, NULL, 'l' },
		{ "policy", required_argument, NULL, 'p' },
		{ "set", required_argument, NULL, 's' },
		{ "json", no_argument, NULL, 'j' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	struct record_request request = { .options.recording = RECORDING_DEFAULT_PATH };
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
