/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Keeps what load control must remember of a region between rounds: how long it
 * has been thrashing, and how far its turn has gone. Times are by the wall clock.
 */
#ifndef VMP_LOAD_HISTORY_H
#define VMP_LOAD_HISTORY_H

#include "policy/load.h"

/**
 * struct vmp_load_history - load control's memory of one region
 * @switched_at_ms: when it was last suspended or resumed
 * @thrashing_since_ms: the last round at which it was not short of frames
 * @grew_at_ms: the last round at which it had grown
 * @peak_touched: its most touched pages, at the last round
 * @restore_ms: how long it took from its resumption until it could run
 * @suspended: load control wants it suspended
 * @restoring: load control has resumed it, and it cannot run yet
 */
struct vmp_load_history {
	s64 switched_at_ms;
	s64 thrashing_since_ms;
	s64 grew_at_ms;
	unsigned long peak_touched;
	unsigned long restore_ms;
	bool suspended;
	bool restoring;
};

/**
 * struct vmp_round - the state of the whole system at one round of load control
 * @now_ms: the time
 * @pool: frames in the pool
 * @free: those of them that no region holds
 * @pff_high: the parameter of that name
 * @turn_ms: the parameter of that name
 */
struct vmp_round {
	s64 now_ms;
	unsigned long pool;
	unsigned long free;
	unsigned long pff_high;
	unsigned long turn_ms;
};

/**
 * struct vmp_activity - the state of one region at that round
 * @wss: its working set, as far as its limit allows
 * @resident: the frames that it holds
 * @peak_touched: the most pages that it has had
 * @fault_rate: see fault_rate.h
 * @process: see &struct vmp_load
 * @priority: its setting of that name
 * @pauses: see vmp_pauses_update()
 * @blocked: it is suspended, or its working set is still being restored
 */
struct vmp_activity {
	unsigned long wss;
	unsigned long resident;
	unsigned long peak_touched;
	unsigned long fault_rate;
	unsigned long process;
	int priority;
	unsigned int pauses;
	bool blocked;
};

/**
 * vmp_pauses_update() - keep a score of how much a region has paused lately
 * @pauses: the score so far, which starts at 0
 * @waiting: at this tick, all of its threads were waiting for something other than paging
 *
 * Call this at each tick at which the region is not suspended.
 *
 * Return: the new score.
 */
unsigned int vmp_pauses_update(unsigned int pauses, bool waiting);

/**
 * vmp_load_history_init() - start the history of a new region
 * @history: the region's history
 * @now_ms: the time
 * @turn_ms: the parameter of that name
 *
 * The region counts as having run for a whole turn, so it can be suspended at once.
 */
void vmp_load_history_init(struct vmp_load_history *history, s64 now_ms, unsigned long turn_ms);

/**
 * vmp_load_observe() - update the history of a region that wants to run
 * @history: the region's history
 * @activity: the region's present state
 * @round: the system's present state
 *
 * Call this once a round, before vmp_load_control().
 *
 * Return: the region's entry in the input of vmp_load_control().
 */
struct vmp_load vmp_load_observe(struct vmp_load_history *history,
				 const struct vmp_activity *activity,
				 const struct vmp_round *round);

/**
 * vmp_load_record() - record what vmp_load_control() decided for a region
 * @history: the region's history
 * @suspended: the decision, which may be the same as before
 * @now_ms: the time
 */
void vmp_load_record(struct vmp_load_history *history, bool suspended, s64 now_ms);

/**
 * vmp_load_exempt() - note that a region takes no part in this round
 * @history: the region's history
 * @now_ms: the time
 *
 * Call this instead of vmp_load_observe() and vmp_load_record(). Afterwards the
 * region counts as neither suspended nor thrashing.
 */
void vmp_load_exempt(struct vmp_load_history *history, s64 now_ms);

#endif /* VMP_LOAD_HISTORY_H */
