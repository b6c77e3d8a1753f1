// SPDX-License-Identifier: GPL-2.0
/* Parses the options of vmpolicy stat. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/commands.h"
#include "stat/stat.h"
#include "util/message.h"
#include "util/units.h"

static const char help[] =
	"Usage: vmpolicy stat [OPTION...] [INTERVAL [COUNT]]\n\n"
	"Prints the module's counters. With an INTERVAL, such as 2, 0.5 or 100ms, prints a line\n"
	"of sizes and rates that often: COUNT times, or until it is interrupted.\n\n"
	"  --regions           a row for each region instead\n"
	"  --services          a row for each service instead\n"
	"  --json              all three, as a line of JSON for each sample\n"
	"  --prometheus        all three in Prometheus's text format, once\n";

int cmd_stat(int argc, char **argv)
{
	static const struct option options[] = {
		{ "regions", no_argument, NULL, 'r' },
		{ "services", no_argument, NULL, 's' },
		{ "json", no_argument, NULL, 'j' },
		{ "prometheus", no_argument, NULL, 'p' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	bool regions = false, services = false, json = false, prometheus = false;
	uint64_t interval_ms, count = UINT64_MAX;
	enum stat_view view;
	int option;

	while ((option = cli_next_option(argc, argv, "h", options)) != -1) {
		if (option == '?')
			return EXIT_USAGE;
		if (option == 'h') {
			fputs(help, stdout);
			return EXIT_SUCCESS;
		}
		regions |= option == 'r';
		services |= option == 's';
		json |= option == 'j';
		prometheus |= option == 'p';
	}
	if (json && prometheus)
		return cli_usage_error("give --json or --prometheus, not both");
	if (regions && services)
		return cli_usage_error("give --regions or --services, not both");
	view = json ? VIEW_JSON : prometheus ? VIEW_PROMETHEUS :
	       regions ? VIEW_REGIONS : services ? VIEW_SERVICES : VIEW_COUNTERS;
	if (optind == argc)
		return stat_print_samples(view, 0, 1);

	if (prometheus)
		return cli_usage_error("--prometheus prints one sample, and takes no interval");
	if (argc - optind > 2)
		return cli_usage_error("unexpected argument '%s'", argv[optind + 2]);
	if (!parse_duration("INTERVAL", argv[optind], &interval_ms) ||
	    (argv[optind + 1] && !parse_number("COUNT", argv[optind + 1], 1, UINT32_MAX, &count)))
		return EXIT_USAGE;
	return stat_print_samples(view == VIEW_COUNTERS ? VIEW_RATES : view, interval_ms, count);
}
