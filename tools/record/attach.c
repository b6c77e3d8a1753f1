// SPDX-License-Identifier: GPL-2.0
/* Records a program that is already running, for vmpolicy record. */
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>
#include <time.h>
#include <unistd.h>

#include "record/attach.h"
#include "set/process.h"
#include "util/message.h"
#include "util/units.h"

/* Names the recording by the command line of the region's process, or else by the region's id. */
static void name_region(const struct vmpolicy_stats *stats, char *name, size_t size)
{
	size_t length = 0;
	FILE *file;

	snprintf(name, size, "/proc/%u/cmdline", stats->pid);
	file = fopen(name, "re");
	if (file) {
		length = fread(name, 1, size, file);
		fclose(file);
	}
	for (size_t i = 0; i < length; i++)
		name[i] = i == length - 1 ? '\0' : name[i] ?: ' ';
	if (!length)
		snprintf(name, size, "region %" PRIu64, (uint64_t)stats->region);
}

static void sample_until_stopped(struct recorder *recorder, uint64_t duration_ms)
{
	uint64_t end_ms = duration_ms ? monotonic_ns() / 1000000 + duration_ms : UINT64_MAX;
	sigset_t stops;

	sigemptyset(&stops);
	sigaddset(&stops, SIGINT);
	sigaddset(&stops, SIGTERM);
	sigaddset(&stops, SIGHUP);
	sigprocmask(SIG_BLOCK, &stops, NULL);
	for (;;) {
		uint64_t wait_ms = record_sample(recorder), now_ms = monotonic_ns() / 1000000;

		if (!record_has_regions(recorder) || now_ms >= end_ms)
			return;
		wait_ms = MIN(wait_ms, end_ms - now_ms);
		if (sigtimedwait(&stops, NULL,
				 &(struct timespec){ wait_ms / 1000,
						     wait_ms % 1000 * 1000000 }) > 0)
			return;
	}
}

int record_running(struct record_request *request)
{
	struct record_options options = request->options;
	struct vmpolicy_stats stats;
	struct recorder *recorder;
	char name[1024];
	int device;

	if (request->pid && find_region_of_process(request->pid, &request->region))
		return EXIT_FAILURE;
	device = vmpolicy_open();
	if (device < 0 || vmpolicy_get_stats(device, request->region, &stats))
		return cli_library_error();
	/* Ids count up, so the region just opened can have the one that was asked for. */
	if (stats.pid == (uint32_t)getpid())
		return cli_error("there is no region %" PRIu64 "; %s", request->region,
				 "'vmpolicy stat --regions' lists them");
	name_region(&stats, name, sizeof(name));
	options.command = (char *[]){ name, NULL };
	options.already_running = true;
	recorder = record_start(&options, device);
	if (!recorder)
		return EXIT_FAILURE;
	record_follow(recorder, stats.origin, request->pid);
	sample_until_stopped(recorder, request->duration_ms);
	return record_finish(recorder, -1) ? EXIT_FAILURE : 0;
}
