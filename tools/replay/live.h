/* SPDX-License-Identifier: GPL-2.0 */
/* Plays a trace against the device. */
#ifndef REPLAY_LIVE_H
#define REPLAY_LIVE_H

#include "lib/libvmpolicy.h"
#include "trace/trace.h"
#include "util/progress.h"

/**
 * replay_live() - make each reference of a trace in a new region, and check every read
 * @trace: the trace
 * @policy: the region's policy
 * @stats: receives the region's counters
 * @progress: the bar, which moves from @done to @done + 1
 * @done: the number of runs before this one
 *
 * Call this after override_begin(). A signal that is caught stops the run.
 *
 * Return: 0, or EXIT_FAILURE. The cause has been printed, unless it was such a signal.
 */
int replay_live(const struct trace *trace, const char *policy, struct vmpolicy_stats *stats,
		struct progress *progress, double done);

#endif /* REPLAY_LIVE_H */
