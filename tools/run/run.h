/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a program with its heap in a region, for `vmpolicy run`. */
#ifndef RUN_RUN_H
#define RUN_RUN_H

#include <stdbool.h>

#include "lib/libvmpolicy.h"
#include "preload/handoff.h"
#include "run/child.h"

/**
 * struct run - one invocation of `vmpolicy run`
 * @settings: the settings asked for; all of the region's once it is open
 * @report: the HTML page to draw, or NULL
 * @trace: the file for the program's page references, or NULL
 * @trace_window: the window for that, or 0 for the default
 * @quiet: print no summary
 * @json: print the summary as JSON
 * @baseline: use ordinary memory, and no region
 * @help: --help was given
 * @device: the region's descriptor, once it is open
 * @handoff: what tells the program about its region
 * @child: the program
 */
struct run {
	struct vmpolicy_settings settings;
	const char *report, *trace;
	uint64_t trace_window;
	bool quiet, json, baseline, help;

	int device;
	struct handoff handoff;
	struct child child;
};

/**
 * run_preloaded() - open the region and run the program in it
 * @run: the options, with the child's path and arguments set
 * @library: the path of the library to preload
 *
 * With no summary, report or trace to make, this process becomes the program. Otherwise it waits,
 * and dies of the program's signal if there is one.
 *
 * Return: the program's exit status, or one of those in run/program.h after printing the
 * cause.
 */
int run_preloaded(struct run *run, const char *library);

#endif /* RUN_RUN_H */
