// SPDX-License-Identifier: GPL-2.0
/* Parses the options of vmpolicy sim, and chooses the view that they ask for. */
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "simview/views.h"
#include "util/plot.h"
#include "util/units.h"

#define DEFAULT_POLICIES	"opt,lru,fifo,clock,wsclock,adaptive"
#define DEFAULT_FRAME_COUNTS	8
#define DEFAULT_PLOT_POINTS	32
#define MAX_FAULT_RATE		1000000
#define MAX_FAULT_COST		1000000

enum {
	OPTION_STEPS = OPTION_FIRST_OWN,
	OPTION_WORKING_SET,
	OPTION_TAU_CURVE,
	OPTION_TIMELINE,
	OPTION_PLOT,
	OPTION_INTERVAL,
	OPTION_TAU,
	OPTION_TICK,
	OPTION_BATCH,
	OPTION_BUFFER,
	OPTION_CLEANING,
	OPTION_PFF,
	OPTION_PFF_LOW,
	OPTION_PFF_HIGH,
	OPTION_SLOWDOWN,
	OPTION_FAULT_COST,
};

static const struct option options[] = {
	{ "steps", no_argument, NULL, OPTION_STEPS },
	{ "working-set", no_argument, NULL, OPTION_WORKING_SET },
	{ "tau-curve", no_argument, NULL, OPTION_TAU_CURVE },
	{ "timeline", no_argument, NULL, OPTION_TIMELINE },
	{ "plot", required_argument, NULL, OPTION_PLOT },
	{ "interval", required_argument, NULL, OPTION_INTERVAL },
	{ "tau", required_argument, NULL, OPTION_TAU },
	{ "tick", required_argument, NULL, OPTION_TICK },
	{ "batch", required_argument, NULL, OPTION_BATCH },
	{ "buffer", required_argument, NULL, OPTION_BUFFER },
	{ "cleaning", required_argument, NULL, OPTION_CLEANING },
	{ "pff", no_argument, NULL, OPTION_PFF },
	{ "pff-low", required_argument, NULL, OPTION_PFF_LOW },
	{ "pff-high", required_argument, NULL, OPTION_PFF_HIGH },
	{ "slowdown", required_argument, NULL, OPTION_SLOWDOWN },
	{ "fault-cost", required_argument, NULL, OPTION_FAULT_COST },
	{}
};

static const char help[] =
	"Usage: vmpolicy sim [OPTION...] TRACE\n\n"
	"Runs a trace through the module's own policy code, and counts faults and\n"
	"write-backs. Needs neither the module nor root. Time is counted in references.\n\n"
	"  -p, --policy LIST   policies, or all (default " DEFAULT_POLICIES ")\n"
	"  -f, --frames LIST   such as 3,4 or 1-8 or 100-900:100 (default: eighths of\n"
	"                      the trace's pages)\n"
	"  --csv, --json       in place of the table\n"
	"  --plot FILE         also draw it, as .svg or .png\n\n"
	"In place of the faults, show:\n"
	"  --steps             the frames after each reference\n"
	"  --working-set       the working set's size over time, for each --tau\n"
	"  --tau-curve         faults and mean working set, for each --tau\n"
	"  --timeline          one run's fault rate, working set and quota over time\n"
	"  --interval N        references between the rows of a view over time\n\n"
	"The pager:\n"
	"  --tau LIST          the working-set window (default: 20 ticks)\n"
	"  --tick N            the sampling period (default: the frames, or tau / 8)\n"
	"  --batch N           victims at a time (default 1)\n"
	"  --buffer N          frames in the free-page buffer (default 0)\n"
	"  --cleaning WHEN     ahead (default) or demand\n"
	"  --pff               let the fault rate set the quota, up to --frames\n"
	"  --pff-low N         shrink under N faults a million references (default 1000)\n"
	"  --pff-high N        grow over N (default 10000)\n"
	"  --slowdown N%       keep the fewest frames at which faults cost at most N%\n"
	"  --fault-cost N      for that, the references that a fault takes (default 100)\n";

static bool parse_count(const char *what, const char *text, uint64_t min, uint64_t max,
			uint32_t *count)
{
	uint64_t value;

	if (!parse_number(what, text, min, max, &value))
		return false;
	*count = value;
	return true;
}

static bool parse_option(struct sim_job *job, int option, const char *value)
{
	struct sim_config *config = &job->config;

	switch (option) {
	case OPTION_PLOT:
		job->plot = value;
		return true;
	case OPTION_INTERVAL:
		return parse_number("--interval", value, 1, TRACE_MAX_REFERENCES, &job->interval);
	case OPTION_TAU:
		return number_list_parse(&job->taus, "--tau", value, SIM_MAX_TIME);
	case OPTION_TICK:
		return parse_count("--tick", value, 1, SIM_MAX_TIME, &config->tick);
	case OPTION_BATCH:
		return parse_count("--batch", value, 1, SIM_MAX_BATCH, &config->batch);
	case OPTION_BUFFER:
		return parse_count("--buffer", value, 0, TRACE_MAX_PAGES, &config->buffer);
	case OPTION_CLEANING:
		config->clean_on_demand = !strcmp(value, "demand");
		if (config->clean_on_demand || !strcmp(value, "ahead"))
			return true;
		cli_usage_error("--cleaning takes ahead or demand, not '%s'", value);
		return false;
	case OPTION_PFF:
		config->pff = true;
		return true;
	case OPTION_PFF_LOW:
		config->pff = true;
		return parse_number("--pff-low", value, 1, MAX_FAULT_RATE, &config->pff_low);
	case OPTION_PFF_HIGH:
		config->pff = true;
		return parse_number("--pff-high", value, 1, MAX_FAULT_RATE, &config->pff_high);
	case OPTION_SLOWDOWN:
		return parse_percent("--slowdown", value, &config->slowdown_ppm);
	case OPTION_FAULT_COST:
		return parse_count("--fault-cost", value, 1, MAX_FAULT_COST, &config->fault_cost);
	default:
		return request_take_option(&job->request, option, value);
	}
}

static bool is_about_windows(int view)
{
	return view == OPTION_WORKING_SET || view == OPTION_TAU_CURVE;
}

static int check_options(const struct sim_job *job, int view)
{
	const struct sim_request *request = &job->request;
	struct sim_config config = sim_job_config(job, "fifo", 1);

	sim_config_resolve(&config);
	if (config.pff_low > config.pff_high)
		return cli_usage_error("--pff-low (%lu) is above --pff-high (%lu)", config.pff_low,
				       config.pff_high);
	if (config.pff && config.slowdown_ppm)
		return cli_usage_error("choose one of --pff and --slowdown");
	if (job->config.fault_cost && !config.slowdown_ppm)
		return cli_usage_error("--fault-cost needs --slowdown");
	if (is_about_windows(view) &&
	    (request->policy_count || request->frames.count || sim_sizes_itself(&config)))
		return cli_usage_error("the working set depends on --tau alone; %s",
				       "for a policy's run over time, use --timeline");
	if (!is_about_windows(view) && job->taus.count > 1)
		return cli_usage_error("several values of --tau need --tau-curve or --working-set");
	if (view == OPTION_TIMELINE && (request->policy_count > 1 || request->frames.count > 1))
		return cli_usage_error("--timeline shows one policy with one number of frames");
	if (job->interval && view != OPTION_TIMELINE && view != OPTION_WORKING_SET)
		return cli_usage_error("--interval needs --timeline or --working-set");
	if (view == OPTION_STEPS && !request->frames.count)
		return cli_usage_error("--steps needs --frames, as in --frames 3");
	if (view == OPTION_STEPS && job->plot)
		return cli_usage_error("--steps has no plot");
	return job->plot && plot_check(job->plot) ? EXIT_FAILURE : EXIT_SUCCESS;
}

/* Chooses frame counts in even steps, up to the size at which only first touches fault. */
static void choose_frames(struct sim_request *request, uint64_t steps)
{
	struct number_list *frames = &request->frames;
	uint64_t pages = request->trace.pages;

	if (steps > pages)
		steps = pages;
	for (frames->count = 0; frames->count < steps; frames->count++)
		frames->values[frames->count] = pages * (frames->count + 1) / steps;
}

static int show_view(struct sim_job *job, int view)
{
	bool one_size = sim_sizes_itself(&job->config) || view == OPTION_TIMELINE;
	struct sim_request *request = &job->request;

	if (view == OPTION_WORKING_SET)
		return sim_show_working_set(job);
	if (view == OPTION_TAU_CURVE)
		return sim_show_tau_curve(job);
	if (!request->policy_count &&
	    !request_add_policies(request, view == OPTION_TIMELINE ? "wsclock" : DEFAULT_POLICIES))
		return EXIT_USAGE;
	if (!request->frames.count)
		choose_frames(request, one_size ? 1 :
				       job->plot ? DEFAULT_PLOT_POINTS : DEFAULT_FRAME_COUNTS);
	switch (view) {
	case OPTION_STEPS:
		return sim_show_steps(job);
	case OPTION_TIMELINE:
		return sim_show_timeline(job);
	default:
		return sim_show_faults(job);
	}
}

int cmd_sim(int argc, char **argv)
{
	struct sim_job job = {};
	int option, view = 0, status;

	while ((option = request_next_option(argc, argv, options)) != -1) {
		if (option == 'h') {
			fputs(help, stdout);
			request_print_help(&job.request);
			return EXIT_SUCCESS;
		}
		if (option >= OPTION_STEPS && option <= OPTION_TIMELINE) {
			if (view && view != option)
				return cli_usage_error("choose one of --steps, --working-set, %s",
						       "--tau-curve and --timeline");
			view = option;
		} else if (!parse_option(&job, option, optarg)) {
			return EXIT_USAGE;
		}
	}
	status = check_options(&job, view) ?: request_read_trace(&job.request, argv + optind);
	if (!status)
		status = show_view(&job, view);
	trace_free(&job.request.trace);
	return status;
}
