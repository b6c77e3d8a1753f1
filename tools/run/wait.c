// SPDX-License-Identifier: GPL-2.0
#include <sys/param.h>

#include "lib/libvmpolicy.h"
#include "run/outside.h"
#include "run/wait.h"
#include "util/message.h"
#include "util/units.h"

/* The looks at a program thin out as it ages, so that they catch a short one and cost little. */
#define FIRST_LOOK_MS	20
#define LAST_LOOK_MS	1000
#define LOOKS_PER_AGE	8

static const char *cause_of_overflow(const struct vmpolicy_settings *settings)
{
	if (settings->ram_bytes)
		return "ram or store_size";
	return settings->store_cap_bytes ? "store_cap or store_size" : "store_size";
}

/* Returns true if it has warned. */
static bool warn_of_overflow(int device, const struct vmpolicy_stats *stats)
{
	struct vmpolicy_settings settings;

	if (!stats->service_overflowed ||
	    vmpolicy_get_settings(device, VMPOLICY_REGION_SELF, &settings))
		return false;
	cli_warning("the store is full, so pages overflow into ordinary memory; raise %s",
		    cause_of_overflow(&settings));
	return true;
}

void wait_for_program(struct child *child, int device, struct recorder *recorder,
		      uint64_t *outside)
{
	uint64_t began_ms = monotonic_ns() / 1000000, age_ms = 0, due_ms = FIRST_LOOK_MS;
	bool ended = false, warned = false;

	while (!ended) {
		int timeout_ms = (int)(due_ms - age_ms);
		struct vmpolicy_stats stats;

		ended = child_wait(child, recorder ? record_sample(recorder) : timeout_ms);
		age_ms = monotonic_ns() / 1000000 - began_ms;
		if (!ended && age_ms < due_ms)
			continue;
		due_ms = age_ms + MIN(FIRST_LOOK_MS + age_ms / LOOKS_PER_AGE, LAST_LOOK_MS);
		if (vmpolicy_get_stats(device, VMPOLICY_REGION_SELF, &stats))
			continue;
		warned = warned || warn_of_overflow(device, &stats);
		if (outside) {
			uint64_t bytes = measure_outside(ended ? 0 : child->pid, stats.origin);

			*outside = MAX(*outside, bytes);
		}
	}
}
