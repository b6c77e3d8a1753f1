/* SPDX-License-Identifier: GPL-2.0 */
/* Plays a trace against the device. */
#ifndef REPLAY_LIVE_H
#define REPLAY_LIVE_H

#include "lib/libvmpolicy.h"
#include "trace/trace.h"
#include "util/progress.h"

/*
 * Makes each reference in a new region with that policy, checks what every read
 * returns, and gives the region's counters. Moves the bar from @done to @done + 1.
 * Returns an exit status; call it after override_begin(), whose signals stop it.
 */
int replay_live(const struct trace *trace, const char *policy, struct vmpolicy_stats *stats,
		struct progress *progress, double done);

#endif /* REPLAY_LIVE_H */
