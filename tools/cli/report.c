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
	"Advises on RAM from a recording (default " RECORDING_DEFAULT_PATH
	"; - is standard input).\n\n"
	"  -o, --output FILE   also draw the charts, as one HTML file; needs gnuplot\n"
	"      --from TIME     advise on the run from this time on, such as 30s, and\n"
	"      --to TIME       up to this one (default: its steady state)\n"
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

/* Unlike a duration, a time may be zero. */
static bool parse_time(const char *what, const char *text, uint64_t *ms)
{
	*ms = 0;
	return !strcmp(text, "0") || !strcmp(text, "0s") || parse_duration(what, text, ms);
}

int cmd_report(int argc, char **argv)
{
	static const struct option long_options[] = {
		{ "output", required_argument, NULL, 'o' },
		{ "fault-rate", required_argument, NULL, 'f' },
		{ "from", required_argument, NULL, 'F' },
		{ "to", required_argument, NULL, 'T' },
		{ "json", no_argument, NULL, 'j' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	struct report_options options = {
		.summary = stdout,
		.stretch = { STRETCH_AUTO, STRETCH_AUTO },
	};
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
		case 'F':
			if (!parse_time("--from", optarg, &options.stretch.from_ms))
				return EXIT_USAGE;
			break;
		case 'T':
			if (!parse_duration("--to", optarg, &options.stretch.to_ms))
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
	if (options.stretch.from_ms != STRETCH_AUTO &&
	    options.stretch.from_ms >= options.stretch.to_ms)
		return cli_usage_error("--from must come before --to");
	if (argc - optind > 1)
		return cli_usage_error("give one recording; -o names the HTML file");
	return report_file(optind < argc ? argv[optind] : RECORDING_DEFAULT_PATH, &options);
}
