// SPDX-License-Identifier: GPL-2.0
/* Turns each round's figures into the durations that load control decides on. */
#include <linux/minmax.h>

#include "policy/load_history.h"

/* A burst of faults is not thrashing: the shortage must last for over 1/8 of a turn. */
#define THRASHING_PER_TURN	8

/*
 * A tick that finds a region waiting adds PAUSE_SCORE, and any other takes one off. So
 * a single pause does not make it interactive, and one in every 32 ticks does.
 */
#define PAUSE_SCORE		32U
#define INTERACTIVE_SCORE	(PAUSE_SCORE + 1)
#define MAX_SCORE		(3 * PAUSE_SCORE)
/* A region is growing if it gains more than one page in so many within a round. */
#define GROWTH_SHARE		256

unsigned int vmp_pauses_update(unsigned int pauses, bool waiting)
{
	return waiting ? min(pauses + PAUSE_SCORE, MAX_SCORE) : pauses - !!pauses;
}

void vmp_load_history_init(struct vmp_load_history *history, s64 now_ms, unsigned long turn_ms)
{
	*history = (struct vmp_load_history){
		.switched_at_ms = now_ms - (s64)turn_ms,
		.thrashing_since_ms = now_ms,
		.grew_at_ms = now_ms - (s64)turn_ms,
	};
}

/* With more than an eighth of the pool free, PFF can still give the region frames. */
static bool is_short_of_frames(const struct vmp_activity *activity,
			       const struct vmp_round *round)
{
	return activity->fault_rate > round->pff_high && !activity->blocked &&
	       activity->wss > activity->resident && round->free <= round->pool / 8;
}

struct vmp_load vmp_load_observe(struct vmp_load_history *history,
				 const struct vmp_activity *activity,
				 const struct vmp_round *round)
{
	unsigned long for_ms = round->now_ms - history->switched_at_ms;
	s64 threshold_ms = (s64)(round->turn_ms / THRASHING_PER_TURN);

	if (!is_short_of_frames(activity, round))
		history->thrashing_since_ms = round->now_ms;
	if (activity->peak_touched > history->peak_touched + history->peak_touched / GROWTH_SHARE)
		history->grew_at_ms = round->now_ms;
	history->peak_touched = activity->peak_touched;
	if (history->restoring) {
		history->restore_ms = for_ms;
		history->restoring = activity->blocked;
	}
	return (struct vmp_load){
		.wss = activity->wss,
		.for_ms = for_ms,
		.restore_ms = history->restore_ms,
		.process = activity->process,
		.priority = activity->priority,
		/* A server that is loading its data has not had the chance to pause yet. */
		.interactive = activity->pauses >= INTERACTIVE_SCORE ||
			       round->now_ms < history->grew_at_ms + threshold_ms,
		.thrashing = round->now_ms > history->thrashing_since_ms + threshold_ms,
		.suspended = history->suspended,
	};
}

void vmp_load_record(struct vmp_load_history *history, bool suspended, s64 now_ms)
{
	if (suspended == history->suspended)
		return;
	history->suspended = suspended;
	history->restoring = !suspended;
	history->restore_ms = 0;
	history->switched_at_ms = now_ms;
}

void vmp_load_exempt(struct vmp_load_history *history, s64 now_ms)
{
	history->suspended = false;
	history->restoring = false;
	history->restore_ms = 0;
	history->thrashing_since_ms = now_ms;
}
