// SPDX-License-Identifier: GPL-2.0
/*
 * When the working sets exceed the pool, no division of it stops the faults,
 * and running fewer programs at a time finishes all of them sooner.
 *
 * Swapping a region out and in is expensive, so overload alone does not suspend
 * one: a thrashing region must benefit. A region that fits in an equal share of
 * the pool is not the cause of the overload and is never suspended. Nor is one
 * that pauses, since someone is probably waiting for its answers.
 */
#include <linux/minmax.h>

#include "policy/load.h"

/* A region waits one more turn for every 10 points that it is below the highest priority. */
#define POINTS_PER_TURN	10
/* A resumed region runs for at least this multiple of the time that its restore took. */
#define RUN_PER_RESTORE	2

struct system {
	struct vmp_load *loads, *end;
	unsigned long pool, turn_ms;
};

/* A region needs frames for its working set, and up to 1/16 more for its free-page buffer. */
static unsigned long frames_needed(const struct vmp_load *load)
{
	return load->wss + load->wss / 16;
}

unsigned long vmp_load_demand(const struct vmp_load *loads, unsigned int count)
{
	unsigned long demand = 0;

	for (unsigned int i = 0; i < count; i++)
		if (!loads[i].suspended)
			demand += frames_needed(&loads[i]);
	return demand;
}

/*
 * A region keeps its state for at least half a turn. The time spent on a restore
 * does not count, because a large working set can take longer than a turn to
 * restore, and the region must still get to run.
 */
static bool has_just_switched(const struct system *system, const struct vmp_load *load)
{
	return load->for_ms - load->restore_ms <
	       max(system->turn_ms / 2, RUN_PER_RESTORE * load->restore_ms);
}

static bool suspension_helps(const struct system *system, const struct vmp_load *victim)
{
	for (const struct vmp_load *other = system->loads; other < system->end; other++) {
		if (other->suspended || !other->thrashing || other->process == victim->process)
			continue;
		/*
		 * A region that would thrash even with the whole pool is no reason
		 * to suspend a victim that is running well.
		 */
		if (frames_needed(other) <= system->pool || victim->thrashing)
			return true;
	}
	return false;
}

/*
 * Chooses the region to suspend: the one with the lowest priority, and among
 * equals the one that has run the longest. With @to_make_room, a suspended region
 * is about to take its place, so no running region has to benefit.
 */
static struct vmp_load *choose_victim(const struct system *system, bool to_make_room)
{
	unsigned long equal_share = system->pool / (system->end - system->loads);
	struct vmp_load *victim = NULL;

	for (struct vmp_load *load = system->loads; load < system->end; load++) {
		if (load->suspended || load->interactive || load->wss <= equal_share ||
		    has_just_switched(system, load))
			continue;
		if (victim && (load->priority > victim->priority ||
			       (load->priority == victim->priority &&
				load->for_ms <= victim->for_ms)))
			continue;
		if (to_make_room || suspension_helps(system, load))
			victim = load;
	}
	return victim;
}

/* Returns the suspended region whose wait ends first, and sets @overdue if it has ended. */
static struct vmp_load *next_to_resume(const struct system *system, bool *overdue)
{
	struct vmp_load *load, *next = NULL;
	int highest = system->loads->priority;
	long soonest = 0;

	for (load = system->loads; load < system->end; load++)
		if (load->priority > highest)
			highest = load->priority;

	for (load = system->loads; load < system->end; load++) {
		long wait = system->turn_ms * (POINTS_PER_TURN + highest - load->priority) /
			    POINTS_PER_TURN - load->for_ms;

		if (load->suspended && (!next || wait < soonest)) {
			next = load;
			soonest = wait;
		}
	}
	*overdue = next && soonest <= 0;
	return next;
}

static bool turn_has_just_begun(const struct system *system)
{
	for (const struct vmp_load *load = system->loads; load < system->end; load++)
		if ((load->suspended || load->restore_ms) && has_just_switched(system, load))
			return true;
	return false;
}

void vmp_load_control(struct vmp_load *loads, unsigned int count, unsigned long pool,
		      unsigned long turn_ms)
{
	const struct system system = { loads, loads + count, pool, turn_ms };
	unsigned long demand = vmp_load_demand(loads, count);
	struct vmp_load *next, *victim = NULL;
	bool overdue;

	if (!count)
		return;

	next = next_to_resume(&system, &overdue);
	if (next && (!demand || demand + frames_needed(next) <= pool)) {
		next->suspended = false;
	} else if (next && overdue && !turn_has_just_begun(&system)) {
		victim = choose_victim(&system, true);
		next->suspended = false;
	} else if (demand > pool) {
		victim = choose_victim(&system, false);
	}
	if (victim)
		victim->suspended = true;
}
