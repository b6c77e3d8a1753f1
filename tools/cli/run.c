// SPDX-License-Identifier: GPL-2.0
/* Parses the options of vmpolicy run, and finds the files that it needs. */
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/commands.h"
#include "run/program.h"
#include "run/run.h"
#include "set/settings.h"
#include "util/message.h"
#include "util/units.h"

static const char help[] =
	"Usage: vmpolicy run [OPTION...] [--] PROGRAM [ARGUMENT...]\n\n"
	"Runs a program with its heap and anonymous mappings in a region. Programs that it\n"
	"starts share the region; a process that it only forks gets another, with the same\n"
	"settings. Together they are a service.\n\n"
	"  --slowdown N%       keep the least RAM at which paging adds at most N% to the CPU\n"
	"                      time, such as 2%\n"
	"  --ram SIZE          the most RAM for the whole service's paged memory, such as 64M\n"
	"  -l, --limit SIZE    the most that is resident in each region (default: no limit)\n"
	"  -p, --policy NAME   the replacement policy (default: the module's)\n"
	"  --set NAME=VALUE    any setting below; may be repeated\n"
	"  --report FILE       record the run, and draw it as an HTML page\n"
	"  --trace FILE        capture its page references, for sim and replay\n"
	"  --trace-window N    for that, the pages that stay mapped (default 32)\n"
	"  -q, --quiet         print no summary on standard error at the end\n"
	"  --json              print the summary as JSON\n"
	"  --baseline          for comparison: the same allocator on ordinary memory, with\n"
	"                      no region and no summary\n\n"
	"Exits as the program does; with 125 if vmpolicy fails, 126 if the program cannot be\n"
	"run or preloaded, and 127 if it is not found.\n\n";

static int check_options(const struct run *run)
{
	if (!run->child.argv[0])
		return cli_usage_error("no program to run");
	if (run->quiet && run->json)
		return cli_usage_error("--quiet leaves no summary for --json");
	if (run->baseline && (run->settings.mask || run->report || run->json || run->trace))
		return cli_usage_error("--baseline has no region to set up or report on");
	if (run->trace_window && !run->trace)
		return cli_usage_error("--trace-window needs --trace");
	if (run->trace && (run->report || run->settings.limit || run->settings.ram_bytes ||
			   run->settings.slowdown_ppm))
		return cli_usage_error("--trace compresses nothing, so it takes no %s",
				       "limit, ram, slowdown or --report");
	return 0;
}

static int parse_options(struct run *run, int argc, char **argv)
{
	static const struct option options[] = {
		{ "slowdown", required_argument, NULL, 'd' },
		{ "ram", required_argument, NULL, 'm' },
		{ "limit", required_argument, NULL, 'l' },
		{ "policy", required_argument, NULL, 'p' },
		{ "set", required_argument, NULL, 's' },
		{ "report", required_argument, NULL, 'r' },
		{ "trace", required_argument, NULL, 't' },
		{ "trace-window", required_argument, NULL, 'w' },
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
		else if (option == 'm' || option == 'd')
			valid = settings_parse(&run->settings, option == 'm' ? "ram" : "slowdown",
					       optarg);
		else if (option == 's')
			valid = settings_parse_assignment(&run->settings, optarg);
		else if (option == 'r')
			run->report = optarg;
		else if (option == 't')
			run->trace = optarg;
		else if (option == 'w')
			valid = parse_number("--trace-window", optarg, VMPOLICY_TRACE_MIN_WINDOW,
					     VMPOLICY_TRACE_MAX_WINDOW, &run->trace_window);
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
	return status ? status : run_preloaded(&run, library);
}
