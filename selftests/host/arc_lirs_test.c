// SPDX-License-Identifier: GPL-2.0
/*
 * Checks arc and lirs against plain models, which keep no lists. They give each
 * page a state and a time, and search all pages for the oldest in a state.
 */
#include <linux/minmax.h>

#include "kselftest_harness.h"

#include "workload.h"

#define PAGES	600

enum state { NONE, T1, T2, B1, B2, LIR, HIR, GHOST, NR_STATES };

struct model {
	enum state state[PAGES];
	size_t since[PAGES];		/* when the page last entered its state */
	size_t count[NR_STATES];
	size_t now, frames;
	double p;			/* for ARC */
	bool stacked[PAGES];		/* for LIRS */
};

static void enter(struct model *model, int page, enum state state)
{
	model->count[model->state[page]]--;
	model->count[state]++;
	model->state[page] = state;
	model->since[page] = ++model->now;
}

static int oldest(const struct model *model, enum state state)
{
	int found = -1;

	for (int page = 0; page < PAGES; page++)
		if (model->state[page] == state &&
		    (found < 0 || model->since[page] < model->since[found]))
			found = page;
	if (found < 0)
		abort();
	return found;
}

static void arc_replace(struct model *model, int page)
{
	size_t t1 = model->count[T1];

	if (t1 && (t1 > model->p || (model->state[page] == B2 && t1 == model->p)))
		enter(model, oldest(model, T1), B1);
	else
		enter(model, oldest(model, T2), B2);
}

/* These are the four cases of the paper, in its order. Returns whether the page faults. */
static bool arc_access(struct model *model, int page)
{
	const size_t *count = model->count, c = model->frames;
	size_t l1 = count[T1] + count[B1], all = l1 + count[T2] + count[B2];
	enum state was = model->state[page];

	if (was == B1) {
		model->p = min(model->p + max((double)count[B2] / count[B1], 1), c);
		arc_replace(model, page);
	} else if (was == B2) {
		model->p = max(model->p - max((double)count[B1] / count[B2], 1), 0);
		arc_replace(model, page);
	} else if (was == NONE && count[T1] == c) {
		enter(model, oldest(model, T1), NONE);
	} else if (was == NONE && all >= c) {
		if (l1 == c)
			enter(model, oldest(model, B1), NONE);
		else if (all == 2 * c)
			enter(model, oldest(model, B2), NONE);
		arc_replace(model, page);
	}
	enter(model, page, was == NONE ? T1 : T2);
	return was != T1 && was != T2;
}

/* A page is on the stack if it was used no earlier than the oldest LIR page. */
static bool lirs_access(struct model *model, int page)
{
	static size_t last_use[PAGES];
	size_t lir_frames = model->frames - max(model->frames / 100, 1), bottom, stacked = 0;
	bool fault = model->state[page] != LIR && model->state[page] != HIR;

	if (fault && model->count[LIR] + model->count[HIR] == model->frames)
		enter(model, oldest(model, HIR), GHOST);
	enter(model, page, model->stacked[page] || model->count[LIR] < lir_frames ? LIR : HIR);
	last_use[page] = model->now;
	model->stacked[page] = true;
	if (model->count[LIR] > lir_frames)
		enter(model, oldest(model, LIR), HIR);

	bottom = last_use[oldest(model, LIR)];
	for (int other = 0; other < PAGES; other++) {
		model->stacked[other] &= last_use[other] >= bottom;
		stacked += model->stacked[other];
		if (model->state[other] == GHOST && !model->stacked[other])
			enter(model, other, NONE);
	}
	if (stacked > 2 * model->frames) {
		int ghost = oldest(model, GHOST);

		model->stacked[ghost] = false;
		enter(model, ghost, NONE);
	}
	return fault;
}

static uint64_t model_faults(const struct trace *trace, size_t frames,
			     bool (*access)(struct model *model, int page))
{
	struct model model = { .frames = frames, .count[NONE] = PAGES };
	uint64_t count = 0;

	for (size_t at = 0; at < trace->count; at++)
		count += access(&model, trace_ref_page(trace->refs[at]));
	return count;
}

TEST(generated_traces_have_the_faults_of_the_models)
{
	static const size_t sizes[] = { 2, 3, 10, 60, 250 };
	struct trace *trace = workload_begin();

	workload_seed();
	workload_loop(trace, 0, 300, 2);
	workload_skewed(trace, 0, PAGES, 2000);
	workload_uniform(trace, 500, 15, 1000);
	workload_loop(trace, 100, 80, 5);
	workload_uniform(trace, 200, 400, 2000);
	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		size_t frames = sizes[i];

		EXPECT_EQ(model_faults(trace, frames, arc_access), faults(trace, "arc", frames));
		EXPECT_EQ(model_faults(trace, frames, lirs_access), faults(trace, "lirs", frames));
	}
}

/* After the first lap, the 99 LIR pages always hit and the other 51 never do. */
TEST(lirs_keeps_part_of_a_loop)
{
	struct trace *trace = workload_begin();

	workload_loop(trace, 0, 150, 10);
	EXPECT_EQ(150 + 9 * 51, faults(trace, "lirs", 100));
}

TEST(arc_keeps_reused_pages_through_a_scan)
{
	EXPECT_EQ(8, faults(workload_of("AB AB CDEFGH AB"), "arc", 4));
	EXPECT_EQ(10, faults(workload_of("AB AB CDEFGH AB"), "lru", 4));
}

TEST(one_frame_is_enough)
{
	EXPECT_EQ(5, faults(workload_of("AABABBC"), "arc", 1));
	EXPECT_EQ(5, faults(workload_of("AABABBC"), "lirs", 1));
}

TEST_HARNESS_MAIN
