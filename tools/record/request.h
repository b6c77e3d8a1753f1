/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef RECORD_REQUEST_H
#define RECORD_REQUEST_H

#include <stdint.h>

#include "lib/libvmpolicy.h"
#include "record/recorder.h"

struct record_request {
	struct record_options options;
	struct vmpolicy_settings settings;
	uint64_t pid, region, duration_ms;
	char **program;
};

#endif /* RECORD_REQUEST_H */
