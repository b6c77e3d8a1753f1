/* SPDX-License-Identifier: GPL-2.0 */
/* Predicts from a recording how much a service would be slowed down in a given amount of RAM. */
#ifndef REPORT_TRADEOFF_H
#define REPORT_TRADEOFF_H

#include "recording/recording.h"

#define TRADEOFF_POINTS		200
#define TRADEOFF_BUDGETS	3
/* With fewer scans or less CPU time, reuse may not have had time to show. */
#define MIN_SCANS		5
#define MIN_CPU_MS		500

/**
 * struct stretch - the part of a run that the prediction is for, by the wall clock
 * @from_ms: its start, or STRETCH_AUTO for that of the steady state
 * @to_ms: its end, or STRETCH_AUTO likewise
 */
struct stretch {
	uint64_t from_ms, to_ms;
};

#define STRETCH_AUTO	UINT64_MAX

/**
 * struct tradeoff_point - one way to run the service
 * @ram_bytes: the RAM for its frames, store and metadata, as --ram takes it
 * @slowdown_ppm: what paging would add to its CPU time
 */
struct tradeoff_point {
	uint64_t ram_bytes;
	uint64_t slowdown_ppm;
};

/**
 * struct ram_advice - the least RAM for a budget of slowdown
 * @budget_ppm: the budget
 * @point: the RAM, which is rounded up, and the slowdown in it
 * @saved_bytes: how much less that is than ordinary memory takes, or 0 if it saves nothing
 */
struct ram_advice {
	uint32_t budget_ppm;
	struct tradeoff_point point;
	uint64_t saved_bytes;
};

enum tradeoff_basis {
	TRADEOFF_NO_COSTS,	/* the recording is from a release that did not measure them */
	TRADEOFF_TOO_SHORT,
	TRADEOFF_CURVE,
};

/**
 * struct tradeoff - slowdown against RAM; the fields after @stretch need %TRADEOFF_CURVE
 * @basis: whether there is a prediction
 * @stretch: the times of the first and last samples that it is for
 * @ordinary_bytes: the RAM that the service's pages would take as ordinary memory
 * @stored_bytes: the mean size of a cold page in the store
 * @fault_ns: the cost of a page that is evicted, and then needed again
 * @curve: from the least RAM for which a prediction can be made, up to no paging at all
 * @advice: for budgets of 1%, 5% and 20%
 */
struct tradeoff {
	enum tradeoff_basis basis;
	struct stretch stretch;
	uint64_t ordinary_bytes, stored_bytes, fault_ns;
	struct tradeoff_point curve[TRADEOFF_POINTS];
	struct ram_advice advice[TRADEOFF_BUDGETS];
};

/**
 * tradeoff_predict() - make the prediction
 * @tradeoff: receives it
 * @recording: the recording
 * @wanted: the user's bounds on the stretch
 *
 * Return: 0, or -1 after printing why the bounds cannot be used.
 */
int tradeoff_predict(struct tradeoff *tradeoff, const struct recording *recording,
		     struct stretch wanted);

#endif /* REPORT_TRADEOFF_H */
