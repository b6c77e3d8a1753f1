// SPDX-License-Identifier: GPL-2.0
/* Parses the options of vmpolicy replay. */
#include <stdio.h>
#include <stdlib.h>

#include "cli/commands.h"
#include "replay/compare.h"
#include "util/message.h"

#define DEFAULT_POLICIES	"fifo,clock"

enum {
	OPTION_BATCHED = OPTION_FIRST_OWN,
};

static const struct option options[] = {
	{ "batched", no_argument, NULL, OPTION_BATCHED },
	{}
};

static const char help[] =
	"Usage: vmpolicy replay [OPTION...] TRACE\n\n"
	"Plays a trace against the device, and shows its faults beside the simulator's.\n"
	"The module is put in textbook mode, where fifo and clock match exactly, and its\n"
	"parameters are put back afterwards. Needs root, and a module that nothing else uses.\n\n"
	"  -p, --policy LIST   policies, or all (default " DEFAULT_POLICIES ")\n"
	"  -f, --frames LIST   such as 3,4 or 1-8 or 100-900:100 (default: half of the\n"
	"                      trace's pages)\n"
	"  --batched           keep the module's batching and watermarks; only quotas and\n"
	"                      read-ahead are turned off\n"
	"  --csv, --json       in place of the table\n";

int cmd_replay(int argc, char **argv)
{
	struct replay replay = { .request.live_only = true };
	struct sim_request *request = &replay.request;
	int option, status;

	while ((option = request_next_option(argc, argv, options)) != -1) {
		if (option == 'h') {
			fputs(help, stdout);
			request_print_help(request);
			return EXIT_SUCCESS;
		}
		if (option == OPTION_BATCHED)
			replay.batched = true;
		else if (!request_take_option(request, option, optarg))
			return EXIT_USAGE;
	}
	if (!request->policy_count && !request_add_policies(request, DEFAULT_POLICIES))
		return EXIT_USAGE;
	status = request_read_trace(request, argv + optind) ?: replay_compare_all(&replay);
	table_free(&replay.table);
	trace_free(&request->trace);
	return status;
}
