// SPDX-License-Identifier: GPL-2.0
/* Finds the subcommand and runs it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "util/message.h"
#include "version.h"

static const struct command {
	const char *name;
	int (*run)(int argc, char **argv);
	const char *summary;
} commands[] = {
	{ "run", cmd_run, "Run a program with its heap in a region" },
	{ "stat", cmd_stat, "Print the counters, once or at an interval" },
	{ "set", cmd_set, "Show or change parameters of the module, or settings of a region" },
	{ "top", cmd_top, "Show the pool, the store and each region, live" },
	{ "record", cmd_record, "Sample a run into a file, and recommend a limit" },
	{ "report", cmd_report, "Recommend a limit from a recording, and draw its charts" },
	{ "sim", cmd_sim, "Run a trace through the policies, beside the optimum" },
	{ "replay", cmd_replay, "Play a trace against the device, beside the simulator" },
	{ "bench", cmd_bench, "Measure vmpolicy beside the kernel's own paging" },
	{}
};

static void print_usage(FILE *out)
{
	fputs("Usage: vmpolicy COMMAND [ARGUMENT...]\n\n"
	      "Runs programs in a fixed amount of RAM, and compresses the rest.\n\n"
	      "Commands:\n", out);
	for (const struct command *command = commands; command->name; command++)
		fprintf(out, "  %-8s %s\n", command->name, command->summary);
	fputs("\n'vmpolicy COMMAND --help' describes each.\n"
	      "'vmpolicy --version' names the release.\n", out);
}

/* Output that was lost, as on a full disk, must not pass for success. */
static int flush_stdout(int status)
{
	if (!fflush(stdout) && !ferror(stdout))
		return status;
	cli_error("cannot write to standard output: %m");
	return status ? status : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	if (argc < 2) {
		print_usage(stderr);
		return EXIT_USAGE;
	}
	if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help")) {
		print_usage(stdout);
		return flush_stdout(EXIT_SUCCESS);
	}
	if (!strcmp(argv[1], "--version")) {
		puts("vmpolicy " VMPOLICY_VERSION);
		return flush_stdout(EXIT_SUCCESS);
	}
	for (const struct command *command = commands; command->name; command++) {
		if (!strcmp(argv[1], command->name)) {
			cli_command = command->name;
			return flush_stdout(command->run(argc - 1, argv + 1));
		}
	}
	return cli_usage_error("unknown command '%s'", argv[1]);
}
