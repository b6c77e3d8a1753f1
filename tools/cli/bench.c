// SPDX-License-Identifier: GPL-2.0
/* Parses the options of vmpolicy bench. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bench/execute.h"
#include "cli/commands.h"
#include "sim/sim.h"
#include "util/list.h"
#include "util/message.h"
#include "util/units.h"

#define PEERS			"zram-mglru,zram-lru,zswap"
#define DEFAULT_SIDES		"peers,wsclock,adaptive"
#define NO_COPIES		"+nocopies"
#define DEFAULT_SIZE		(16UL << 20)
#define MIN_SIZE		(256 * vmpolicy_page_size())
#define DEFAULT_RUNS		3
#define REFERENCES_PER_PAGE	4
#define MIN_REFERENCES		100
#define MAX_REFERENCES		(1UL << 28)
#define DEFAULT_TIMEOUT_MS	120000

static const char help[] =
	"Usage: vmpolicy bench [OPTION...]\n\n"
	"Runs the same work under vmpolicy and under the kernel's own compressed paging,\n"
	"in the same peak RAM. Needs root and cgroup v2. It changes swap settings and the\n"
	"module's parameters while it runs, so use a test machine, and puts them back.\n\n"
	"  -w, --workload LIST  names from below, patterns (the first five) or all (default)\n"
	"  -s, --side LIST      zram-mglru, zram-lru, zswap, peers (those three), a policy, or\n"
	"                       POLICY" NO_COPIES " for keep_copies=N\n"
	"                       (default " DEFAULT_SIDES ")\n"
	"  -n, --runs N         runs of each, interleaved (default 3)\n"
	"  --size SIZE          the data (default 16M)\n"
	"  --references N       in each pattern (default: 4 for each page)\n"
	"  --data PATH          a file or a directory to take the data from\n"
	"  --budget SIZE        the peak RAM of each side (default: what zram takes with\n"
	"                       half of the data resident)\n"
	"  --limit SIZE         pool_size and memory.max: quick, but not equal RAM\n"
	"  --set NAME=VALUE     a module parameter; the peers follow its compressor\n"
	"  --timeout TIME       for one run (default 120 s)\n"
	"  --instructions       the clock counts instructions, as under scripts/vm --icount\n"
	"  -v, --verbose        show each run on standard error\n"
	"  --json               in place of the Markdown tables\n"
	"  --plot FILE          also draw the times, as .svg or .png\n\n"
	"Exits with 1 if a run gave wrong results, or if vmpolicy did not finish one.\n\n"
	"Workloads:\n";

static const struct option options[] = {
	{ "workload", required_argument, NULL, 'w' },
	{ "side", required_argument, NULL, 's' },
	{ "runs", required_argument, NULL, 'n' },
	{ "size", required_argument, NULL, 'z' },
	{ "references", required_argument, NULL, 'r' },
	{ "data", required_argument, NULL, 'd' },
	{ "budget", required_argument, NULL, 'b' },
	{ "limit", required_argument, NULL, 'l' },
	{ "set", required_argument, NULL, 'e' },
	{ "timeout", required_argument, NULL, 't' },
	{ "instructions", no_argument, NULL, 'i' },
	{ "verbose", no_argument, NULL, 'v' },
	{ "json", no_argument, NULL, 'j' },
	{ "plot", required_argument, NULL, 'p' },
	{ "help", no_argument, NULL, 'h' },
	{}
};

static bool add_workloads(struct bench *bench, const char *name)
{
	bool found = false;

	for (const struct workload *each = bench_workloads; each->name; each++) {
		size_t at = 0;

		if (strcmp(name, each->name) && strcmp(name, "all") &&
		    (strcmp(name, "patterns") || each->purpose != FOR_PATTERNS))
			continue;
		found = true;
		while (at < bench->workload_count && bench->workloads[at] != each)
			at++;
		if (at == bench->workload_count)
			bench->workloads[bench->workload_count++] = each;
	}
	if (!found)
		cli_usage_error("unknown workload '%s'", name);
	return found;
}

static bool describe_policy_side(struct side *side, const char *name)
{
	struct sim_policy_info policy;

	for (size_t i = 0; sim_policy_at(i, &policy) && policy.live; i++) {
		size_t length = strlen(policy.name);

		if (strncmp(name, policy.name, length) ||
		    (name[length] && strcmp(name + length, NO_COPIES)))
			continue;
		*side = (struct side){ .kind = SIDE_VMPOLICY, .keep_copies = !name[length] };
		snprintf(side->policy, sizeof(side->policy), "%s", policy.name);
		return true;
	}
	return false;
}

static bool add_side(struct bench *bench, const char *name)
{
	struct side side = { .kind = SIDE_ZRAM, .mglru = strcmp(name, "zram-lru") };

	if (!strcmp(name, "zswap")) {
		side.kind = SIDE_ZSWAP;
	} else if (strcmp(name, "zram-mglru") && strcmp(name, "zram-lru") &&
		   !describe_policy_side(&side, name)) {
		cli_usage_error("unknown side '%s'; choose from " PEERS " and the policies", name);
		return false;
	}
	for (size_t i = 0; i < bench->side_count; i++)
		if (!strcmp(bench->sides[i].name, name))
			return true;
	if (bench->side_count == MAX_SIDES) {
		cli_usage_error("at most %d sides fit in one benchmark", MAX_SIDES);
		return false;
	}
	snprintf(side.name, sizeof(side.name), "%s", name);
	bench->sides[bench->side_count++] = side;
	return true;
}

static bool add_each(struct bench *bench, const char *list,
		     bool (*add)(struct bench *bench, const char *name))
{
	char name[LIST_ITEM_SIZE];

	while (next_list_item(&list, name))
		if (!add(bench, name))
			return false;
	return true;
}

static bool add_sides(struct bench *bench, const char *name)
{
	return strcmp(name, "peers") ? add_side(bench, name) : add_each(bench, PEERS, add_side);
}

static bool parse_ram_size(const char *what, const char *text, uint64_t least, uint64_t *size)
{
	uint64_t most = sysconf(_SC_PHYS_PAGES) * vmpolicy_page_size() / 4;

	if (!parse_size(what, text, size))
		return false;
	*size -= *size % vmpolicy_page_size();
	if (*size >= least && *size <= most)
		return true;
	cli_usage_error("%s takes %s to a quarter of the RAM, %s", what, format_size(least).text,
			format_size(most).text);
	return false;
}

static bool add_setting(struct bench_request *request, char *assignment)
{
	if (!strchr(assignment, '=') || *assignment == '/' ||
	    request->setting_count == MAX_SETTINGS) {
		cli_usage_error("--set takes a parameter's NAME=VALUE, at most %d times",
				MAX_SETTINGS);
		return false;
	}
	request->settings[request->setting_count++] = assignment;
	return true;
}

static bool parse_option(struct bench_request *request, int option, char *value)
{
	struct bench *bench = &request->bench;

	switch (option) {
	case 'w':
		return add_each(bench, value, add_workloads);
	case 's':
		return add_each(bench, value, add_sides);
	case 'n':
		return parse_number("--runs", value, 1, MAX_RUNS, &bench->runs);
	case 'z':
		return parse_ram_size("--size", value, MIN_SIZE, &bench->size);
	case 'r':
		return parse_number("--references", value, MIN_REFERENCES, MAX_REFERENCES,
				    &bench->references);
	case 'b':
		return parse_ram_size("--budget", value, MIN_SIZE / 2, &bench->budget);
	case 'l':
		return parse_ram_size("--limit", value, MIN_SIZE / 4, &bench->limit);
	case 'e':
		return add_setting(request, value);
	case 't':
		return parse_duration("--timeout", value, &bench->timeout_ms);
	case 'd':
		bench->data_path = value;
		return true;
	case 'p':
		request->plot = value;
		return true;
	default:
		bench->instructions |= option == 'i';
		bench->verbose |= option == 'v';
		request->json |= option == 'j';
		return option != '?';
	}
}

int cmd_bench(int argc, char **argv)
{
	struct bench_request request = {
		.bench = { .runs = DEFAULT_RUNS, .size = DEFAULT_SIZE,
			   .timeout_ms = DEFAULT_TIMEOUT_MS },
	};
	struct bench *bench = &request.bench;
	int option;

	while ((option = cli_next_option(argc, argv, "w:s:n:vh", options)) != -1) {
		if (option == 'h') {
			fputs(help, stdout);
			for (const struct workload *each = bench_workloads; each->name; each++)
				printf("  %-12s %s\n", each->name, each->summary);
			return EXIT_SUCCESS;
		}
		if (!parse_option(&request, option, optarg))
			return EXIT_USAGE;
	}
	if (optind < argc)
		return cli_usage_error("unexpected '%s'; name workloads with -w", argv[optind]);
	if (bench->budget && bench->limit)
		return cli_usage_error("choose one of --budget and --limit");
	if ((!bench->workload_count && !add_workloads(bench, "all")) ||
	    (!bench->side_count && !add_each(bench, DEFAULT_SIDES, add_sides)))
		return EXIT_USAGE;
	if (!bench->references)
		bench->references = bench->size / vmpolicy_page_size() * REFERENCES_PER_PAGE;
	return bench_execute(&request);
}
