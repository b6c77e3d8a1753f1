// SPDX-License-Identifier: GPL-2.0
#include "lib/libvmpolicy.h"
#include "run/wait.h"
#include "util/message.h"

#define OVERFLOW_CHECK_MS	1000

/* Returns true if it has warned. */
static bool warn_of_overflow(int device)
{
	struct vmpolicy_settings settings;
	struct vmpolicy_stats stats;

	if (vmpolicy_get_stats(device, VMPOLICY_REGION_SELF, &stats) || !stats.service_overflowed ||
	    vmpolicy_get_settings(device, VMPOLICY_REGION_SELF, &settings))
		return false;
	cli_warning("the store is full, so pages overflow into ordinary memory; raise %s",
		    settings.store_cap_bytes ? "store_cap or store_size" : "store_size");
	return true;
}

void wait_for_program(struct child *child, int device, struct recorder *recorder)
{
	bool ended = false, warned = false;

	while (!ended) {
		int timeout_ms = warned ? -1 : OVERFLOW_CHECK_MS;

		ended = child_wait(child, recorder ? record_sample(recorder) : timeout_ms);
		warned = warned || warn_of_overflow(device);
	}
}
