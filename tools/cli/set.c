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
	"       vmpolicy set --service ID | --region ID | --pid PID [--json] [NAME=VALUE...]\n\n"
	"Changes parameters of the module, which needs root, or settings of a running service\n"
	"or region. If one change is refused, none is kept. With no NAME=VALUE, lists the\n"
	"present values.\n\n"
	"  --service ID        every region of a service, as 'vmpolicy stat --services' lists it\n"
	"  --region ID         one region, as 'vmpolicy stat --regions' lists it\n"
	"  --pid PID           the service of a 'vmpolicy run' or of its oldest process; or the\n"
	"                      region of another process that it has forked\n"
	"  --json              list the values as JSON, after any changes\n\n";

int cmd_set(int argc, char **argv)
{
	static const struct option options[] = {
		{ "service", required_argument, NULL, 's' },
		{ "region", required_argument, NULL, 'r' },
		{ "pid", required_argument, NULL, 'p' },
		{ "json", no_argument, NULL, 'j' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	struct set_target target = {};
	bool as_json = false;
	uint64_t pid = 0;
	int option;

	while ((option = cli_next_option(argc, argv, "h", options)) != -1) {
		switch (option) {
		case 's':
			if (!parse_number("--service", optarg, 1, INT64_MAX, &target.service))
				return EXIT_USAGE;
			break;
		case 'r':
			if (!parse_number("--region", optarg, 1, INT64_MAX, &target.region))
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
	target.pid = (pid_t)pid;
	if (target.region && pid)
		return cli_usage_error("give --region or --pid, not both");
	if (target.service && (target.region || pid))
		return cli_usage_error("give --service without --region or --pid");
	if (target.service || target.region || pid)
		return set_region(&target, argv + optind, as_json);
	return set_module(argv + optind, argc - optind, as_json);
}
