// SPDX-License-Identifier: GPL-2.0
/* Decides when to sample and what to write, so that a recording costs little and stays small. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <time.h>

#include "lib/libvmpolicy.h"
#include "record/recorder.h"
#include "record/regions.h"
#include "report/report.h"
#include "util/message.h"
#include "util/units.h"

#define DEFAULT_INTERVAL_MS	100
/* The pause between samples is at least this many times the CPU time of a sample. */
#define REST_FACTOR		10
/*
 * The gap between written samples is the time so far divided by this, which gives 89
 * samples to each doubling of the time.
 */
#define RESOLUTION		128
/* After this many regions have ended, another is listed only if it is the largest yet. */
#define LISTED_REGIONS		100

struct recorder {
	struct record_options options;
	FILE *out;
	struct followed followed;
	uint64_t began_ns, due_ms, write_due_ms;
	uint64_t cost_ms;	/* the CPU time of the last sample */
	uint64_t suspended;	/* the most regions suspended since the last sample written */
	uint64_t listed_regions, largest_listed;
	bool failed;
};

static uint64_t elapsed_ms(const struct recorder *recorder)
{
	return (monotonic_ns() - recorder->began_ns) / 1000000;
}

static const char *recording_name(const struct recorder *recorder)
{
	return recorder->options.recording ?: "the recording";
}

static void flush_recording(struct recorder *recorder)
{
	if ((fflush(recorder->out) || ferror(recorder->out)) && !recorder->failed) {
		cli_error("cannot write %s: %m; recording stops", recording_name(recorder));
		recorder->failed = true;
	}
}

static void join_command(char *out, size_t size, char *const *command)
{
	size_t used = 0;

	for (; command && *command && used < size; command++) {
		const char *quote = used && (!**command || strpbrk(*command, " \t\n")) ? "'" : "";

		used += snprintf(out + used, size - used, "%s%s%s%s", used ? " " : "", quote,
				 *command, quote);
	}
}

static int describe_run(struct recorded_run *run, char *const *command)
{
	struct vmpolicy_table parameters, stat;

	if (vmpolicy_read_parameters(&parameters))
		return cli_library_error();
	run->page_size = vmpolicy_page_size();
	run->tau_ms = vmpolicy_table_number(&parameters, 0, "tau_ms");
	run->tick_ms = vmpolicy_table_number(&parameters, 0, "tick_ms");
	run->pff_low = vmpolicy_table_number(&parameters, 0, "pff_low");
	run->pff_high = vmpolicy_table_number(&parameters, 0, "pff_high");
	vmpolicy_table_free(&parameters);
	if (vmpolicy_read_stat(&stat))
		return cli_library_error();
	run->pool_frames = vmpolicy_table_number(&stat, 0, "pool_frames");
	vmpolicy_table_free(&stat);
	run->touch_ns = costs_time_first_touch();
	run->started = time(NULL);
	join_command(run->command, sizeof(run->command), command);
	return 0;
}

static int open_recording(struct recorder *recorder)
{
	const char *path = recorder->options.recording;

	if (path)
		recorder->out = fopen(path, "w+e");
	else
		recorder->out = fdopen(memfd_create("vmpolicy-recording", MFD_CLOEXEC), "w+");
	return recorder->out ? 0 : cli_error("cannot write %s: %m", recording_name(recorder));
}

struct recorder *record_start(const struct record_options *options, int device)
{
	struct recorder *recorder = calloc(1, sizeof(*recorder));
	struct recorded_run run = {};

	if (!recorder) {
		cli_error("no memory to record");
		return NULL;
	}
	recorder->options = *options;
	recorder->options.interval_ms = options->interval_ms ?: DEFAULT_INTERVAL_MS;
	if ((options->report && report_check(options->report)) ||
	    describe_run(&run, options->command) || open_recording(recorder)) {
		free(recorder);
		return NULL;
	}
	recorder->followed.device = device;
	/* A gap of one and a half ticks lets the module sample between any two scans. */
	recorder->followed.scan_gap_ms = run.tick_ms * 3 / 2;
	recording_write_header(recorder->out, &run);
	recording_write(recorder->out, &run_line, &run);
	flush_recording(recorder);
	if (recorder->failed) {
		record_cancel(recorder);
		return NULL;
	}
	recorder->began_ns = monotonic_ns();
	return recorder;
}

void record_follow(struct recorder *recorder, uint64_t origin, pid_t pid)
{
	recorder->followed.origin = origin;
	recorder->followed.pid = pid;
	if (recorder->options.already_running) {
		recorder->failed |= followed_update(&recorder->followed) != 0;
		recorder->followed.totals = (struct recorded_sample){};
	}
}

static void write_sample(struct recorder *recorder, uint64_t now_ms)
{
	struct followed *followed = &recorder->followed;
	struct followed_region *largest = followed->regions;
	struct recorded_sample sample = followed->totals;

	sample.time_ms = now_ms;
	sample.suspended = recorder->suspended;
	recording_write(recorder->out, &sample_line, &sample);
	for (struct followed_region *region = largest; region; region = region->next)
		if (region->stats.touched > largest->stats.touched)
			largest = region;
	if (largest && largest->stats.touched) {
		recording_write(recorder->out, &region_line, &largest->summary);
		if (largest->ages.count)
			recording_write(recorder->out, &ages_line, &largest->ages);
	}
	if (followed->reuse.scans)
		recording_write(recorder->out, &reuse_line, &followed->reuse);
	flush_recording(recorder);

	followed->reuse = (struct recorded_reuse){};
	recorder->suspended = 0;
	recorder->write_due_ms = now_ms + now_ms / RESOLUTION;
}

static void list_region(struct recorder *recorder, const struct recorded_region *summary)
{
	bool is_largest = summary->peak_touched > recorder->largest_listed;

	if (!summary->peak_touched || (recorder->listed_regions++ >= LISTED_REGIONS && !is_largest))
		return;
	if (is_largest)
		recorder->largest_listed = summary->peak_touched;
	recording_write(recorder->out, &region_line, summary);
}

static void retire_regions(struct recorder *recorder, bool all)
{
	struct followed_region **link = &recorder->followed.regions;

	while (*link) {
		if (all || (*link)->gone) {
			list_region(recorder, &(*link)->summary);
			followed_remove(link);
		} else {
			link = &(*link)->next;
		}
	}
}

static void take_sample(struct recorder *recorder, uint64_t now_ms)
{
	if (recorder->failed || followed_update(&recorder->followed)) {
		recorder->failed = true;
		return;
	}
	retire_regions(recorder, false);
	if (recorder->followed.totals.suspended > recorder->suspended)
		recorder->suspended = recorder->followed.totals.suspended;
	if (now_ms >= recorder->write_due_ms)
		write_sample(recorder, now_ms);
}

int record_sample(struct recorder *recorder)
{
	uint64_t now_ms = elapsed_ms(recorder), cpu_ms, rest_ms;

	if (now_ms < recorder->due_ms)
		return recorder->due_ms - now_ms;
	cpu_ms = thread_cpu_ns() / 1000000;
	take_sample(recorder, now_ms);
	cpu_ms = thread_cpu_ns() / 1000000 - cpu_ms;
	/* Use the cheaper of the last two samples, so that one slow sample leaves no gap. */
	rest_ms = MAX(MIN(cpu_ms, recorder->cost_ms) * REST_FACTOR, recorder->options.interval_ms);
	recorder->cost_ms = cpu_ms;
	recorder->due_ms = elapsed_ms(recorder) + rest_ms;
	return rest_ms;
}

bool record_has_regions(const struct recorder *recorder)
{
	return recorder->followed.regions && !recorder->failed;
}

static int report_on_recording(struct recorder *recorder)
{
	struct report_options options = {
		.html = recorder->options.report,
		.summary = stderr,
		.json = recorder->options.json,
		.stretch = { STRETCH_AUTO, STRETCH_AUTO },
	};

	/* A pipe cannot be read back. */
	if (fseek(recorder->out, 0, SEEK_SET))
		return options.html ? cli_error("cannot read the recording back: %m") : 0;
	return report_make(recorder->out, recording_name(recorder), &options);
}

int record_finish(struct recorder *recorder, int status)
{
	struct recorded_end end = { .status = status < 0 ? STATUS_UNKNOWN : (uint64_t)status };
	bool failed;

	recorder->write_due_ms = 0;
	take_sample(recorder, elapsed_ms(recorder));
	retire_regions(recorder, true);
	if (!recorder->failed)
		recording_write(recorder->out, &end_line, &end);
	flush_recording(recorder);
	failed = recorder->failed || report_on_recording(recorder);
	record_cancel(recorder);
	return failed ? -1 : 0;
}

void record_cancel(struct recorder *recorder)
{
	while (recorder->followed.regions)
		followed_remove(&recorder->followed.regions);
	fclose(recorder->out);
	free(recorder);
}
