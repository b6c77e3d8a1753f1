// SPDX-License-Identifier: GPL-2.0
/* Parses the options of vmpolicy report. */
#include <stdio.h>
#include <string.h>

#include "cli/commands.h"
#include "recording/recording.h"
#include "report/report.h"
#include "util/message.h"
#include "util/units.h"

static const char usage[] =
	"Usage: vmpolicy report [OPTION...] [RECORDING]\n\n"
	"Recommends a limit from a recording (default " RECORDING_DEFAULT_PATH
	"; - is standard input).\n\n"
	"  -o, --output FILE   also draw the charts, as one HTML file; needs gnuplot\n"
	"      --fault-rate N  major faults to accept per second of CPU time (default 200)\n"
	"      --json          print the figures and the curve as JSON\n";

static int report_file(const char *path, const struct report_options *options)
{
	FILE *in;
	int status;

	if (!strcmp(path, "-"))
		return report_make(stdin, "standard input", options);
	in = fopen(path, "re");
	if (!in)
		return cli_error("cannot read %s: %m; 'vmpolicy record' makes a recording", path);
	status = report_make(in, path, options);
	fclose(in);
	return status;
}

int cmd_report(int argc, char **argv)
{
	static const struct option long_options[] = {
		{ "output", required_argument, NULL, 'o' },
		{ "fault-rate", required_argument, NULL, 'f' },
		{ "json", no_argument, NULL, 'j' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	struct report_options options = { .summary = stdout };
	int option;

	while ((option = cli_next_option(argc, argv, "o:h", long_options)) != -1) {
		switch (option) {
		case 'o':
			options.html = optarg;
			break;
		case 'f':
			if (!parse_number("--fault-rate", optarg, 1, 1000000000,
					  &options.fault_rate))
				return EXIT_USAGE;
			break;
		case 'j':
			options.json = true;
			break;
		case 'h':
			fputs(usage, stdout);
			return 0;
		default:
			return EXIT_USAGE;
		}
	}
	if (argc - optind > 1)
		return cli_usage_error("give one recording; -o names the HTML file");
	return report_file(optind < argc ? argv[optind] : RECORDING_DEFAULT_PATH, &options);
}
