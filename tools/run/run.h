/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef RUN_RUN_H
#define RUN_RUN_H

#include <stdbool.h>

#include "lib/libvmpolicy.h"
#include "preload/handoff.h"
#include "run/child.h"

struct run {
	struct vmpolicy_settings settings;
	const char *report;
	bool quiet, json, baseline, help;

	int device;
	struct handoff handoff;
	struct child child;
};

int run_preloaded(struct run *run, const char *library);

#endif /* RUN_RUN_H */
