// SPDX-License-Identifier: GPL-2.0
#include "policy/load_history.h"

/* Thrashing is a state, not a burst: it lasts for this part of a turn. */
#define THRASHING_PER_TURN	8

void vmp_standing_init(struct vmp_standing *standing, s64 now_ms, unsigned long turn_ms)
{
	*standing = (struct vmp_standing){
		.switched_at_ms = now_ms - (s64)turn_ms,
		.calm_at_ms = now_ms,
	};
}

/* With more than an eighth of the pool free, PFF can still give the region frames. */
static bool faults_for_want_of_frames(const struct vmp_activity *activity,
				      const struct vmp_round *round)
{
	return activity->fault_rate > round->pff_high && !activity->blocked &&
	       activity->wss > activity->resident && round->free <= round->pool / 8;
}

struct vmp_load vmp_standing_observe(struct vmp_standing *standing,
				     const struct vmp_activity *activity,
				     const struct vmp_round *round)
{
	unsigned long for_ms = round->now_ms - standing->switched_at_ms;
	s64 spell_ms = (s64)(round->turn_ms / THRASHING_PER_TURN);

	if (!faults_for_want_of_frames(activity, round))
		standing->calm_at_ms = round->now_ms;
	if (standing->restoring) {
		standing->restore_ms = for_ms;
		standing->restoring = activity->blocked;
	}
	return (struct vmp_load){
		.wss = activity->wss,
		.for_ms = for_ms,
		.restore_ms = standing->restore_ms,
		.process = activity->process,
		.priority = activity->priority,
		.thrashing = round->now_ms > standing->calm_at_ms + spell_ms,
		.suspended = standing->sits_out,
	};
}

void vmp_standing_decide(struct vmp_standing *standing, bool suspended, s64 now_ms)
{
	if (suspended == standing->sits_out)
		return;
	standing->sits_out = suspended;
	standing->restoring = !suspended;
	standing->restore_ms = 0;
	standing->switched_at_ms = now_ms;
}

void vmp_standing_exempt(struct vmp_standing *standing, s64 now_ms)
{
	standing->sits_out = false;
	standing->restoring = false;
	standing->restore_ms = 0;
	standing->calm_at_ms = now_ms;
}
