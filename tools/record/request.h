/* SPDX-License-Identifier: GPL-2.0 */
/* Holds the options of `vmpolicy record`. */
#ifndef RECORD_REQUEST_H
#define RECORD_REQUEST_H

#include <stdint.h>

#include "lib/libvmpolicy.h"
#include "record/recorder.h"

/**
 * struct record_request - what the user asked to record
 * @options: the recorder's options
 * @settings: the settings for the region of @program
 * @pid: the process to attach to, or 0
 * @region: the region to attach to, or 0
 * @duration_ms: how long to stay attached, or 0 for no limit
 * @program: the command line to start, ending with NULL; empty when attaching
 */
struct record_request {
	struct record_options options;
	struct vmpolicy_settings settings;
	uint64_t pid, region, duration_ms;
	char **program;
};

#endif /* RECORD_REQUEST_H */
