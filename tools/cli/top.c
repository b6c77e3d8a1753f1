// SPDX-License-Identifier: GPL-2.0
/* Parses the options of vmpolicy top. */
#include <stdint.h>
#include <stdio.h>

#include "cli/commands.h"
#include "top/top.h"
#include "util/message.h"
#include "util/units.h"

static const char usage[] =
	"Usage: vmpolicy top [OPTION...]\n\n"
	"Shows the pool, the store and each region, live. Keys: q quits, s sorts, v changes\n"
	"between regions and services, the arrows scroll. Off a terminal it prints plain lines:\n"
	"once, unless -i or -n is given.\n\n"
	"  -i, --interval TIME  between updates (default 1s)\n"
	"  -n, --count N        stop after N updates\n"
	"      --services       a row for each service, in place of each region\n"
	"      --plain          print plain lines on a terminal too\n"
	"      --json           print a line of JSON for each update\n";

int cmd_top(int argc, char **argv)
{
	static const struct option options[] = {
		{ "interval", required_argument, NULL, 'i' },
		{ "count", required_argument, NULL, 'n' },
		{ "services", no_argument, NULL, 's' },
		{ "plain", no_argument, NULL, 'p' },
		{ "json", no_argument, NULL, 'j' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	void (*print)(const struct top_view *view) = NULL;
	uint64_t interval_ms = 0, count = 0;
	bool by_service = false;
	int option;

	while ((option = cli_next_option(argc, argv, "i:n:h", options)) != -1) {
		switch (option) {
		case 'i':
			if (!parse_duration("--interval", optarg, &interval_ms))
				return EXIT_USAGE;
			break;
		case 'n':
			if (!parse_number("--count", optarg, 1, UINT32_MAX, &count))
				return EXIT_USAGE;
			break;
		case 's':
			by_service = true;
			break;
		case 'p':
		case 'j':
			print = option == 'j' ? top_print_json : top_print_plain;
			break;
		case 'h':
			fputs(usage, stdout);
			return 0;
		default:
			return EXIT_USAGE;
		}
	}
	if (optind < argc)
		return cli_usage_error("unexpected argument '%s'", argv[optind]);
	return top_run(interval_ms, count, by_service, print);
}
