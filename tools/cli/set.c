// SPDX-License-Identifier: GPL-2.0
/* Parses the options of vmpolicy set. */
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/types.h>

#include "cli/commands.h"
#include "set/set.h"
#include "set/settings.h"
#include "util/message.h"
#include "util/units.h"

static const char help[] =
	"Usage: vmpolicy set [--json] [NAME=VALUE...]\n"
	"       vmpolicy set --region ID | --pid PID [--json] [NAME=VALUE...]\n\n"
	"Changes parameters of the module, which needs root, or settings of a running region.\n"
	"If one change is refused, none is kept. With no NAME=VALUE, lists the present values.\n\n"
	"  --region ID         the region, as 'vmpolicy stat --regions' lists it\n"
	"  --pid PID           the region of a process, or of a 'vmpolicy run'\n"
	"  --json              list the values as JSON, after any changes\n\n";

int cmd_set(int argc, char **argv)
{
	static const struct option options[] = {
		{ "region", required_argument, NULL, 'r' },
		{ "pid", required_argument, NULL, 'p' },
		{ "json", no_argument, NULL, 'j' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	uint64_t region = 0, pid = 0;
	bool as_json = false;
	int option;

	while ((option = cli_next_option(argc, argv, "h", options)) != -1) {
		switch (option) {
		case 'r':
			if (!parse_number("--region", optarg, 1, INT64_MAX, &region))
				return EXIT_USAGE;
			break;
		case 'p':
			if (!parse_number("--pid", optarg, 1, INT_MAX, &pid))
				return EXIT_USAGE;
			break;
		case 'j':
			as_json = true;
			break;
		case 'h':
			printf("%s%s", help, settings_help);
			return EXIT_SUCCESS;
		default:
			return EXIT_USAGE;
		}
	}
	if (region && pid)
		return cli_usage_error("give --region or --pid, not both");
	if (region || pid)
		return set_region(region, (pid_t)pid, argv + optind, as_json);
	return set_module(argv + optind, argc - optind, as_json);
}
