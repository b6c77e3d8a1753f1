// SPDX-License-Identifier: GPL-2.0
/* The faults of `adaptive` against CLOCK's, on patterns that favour either side. */
#include "kselftest_harness.h"

#include "workload.h"

#define FRAMES	1000

FIXTURE(adaptive) {
	struct trace *trace;
};

FIXTURE_VARIANT(adaptive) {
	uint32_t tick, batch, buffer;
};

FIXTURE_VARIANT_ADD(adaptive, textbook) {};
FIXTURE_VARIANT_ADD(adaptive, no_ticks) { .tick = SIM_MAX_TIME };
FIXTURE_VARIANT_ADD(adaptive, batched) { .tick = 1500, .batch = 32, .buffer = 32 };

FIXTURE_SETUP(adaptive)
{
	workload_seed();
	self->trace = workload_begin();
}

FIXTURE_TEARDOWN(adaptive)
{
}

static uint64_t percent_of_clock(const struct trace *trace,
				 const FIXTURE_VARIANT(adaptive) * variant)
{
	struct sim_result result = run_config(trace, (struct sim_config){
		.policy = "adaptive", .frames = FRAMES,
		.tick = variant->tick, .batch = variant->batch, .buffer = variant->buffer
	});

	return 100 * result.faults / faults(trace, "clock", FRAMES);
}

/* The optimum is 55%. */
TEST_F(adaptive, keeps_part_of_a_loop)
{
	workload_loop(self->trace, 0, 2 * FRAMES, 10);
	EXPECT_GE(60, percent_of_clock(self->trace, variant));
}

TEST_F(adaptive, keeps_a_hot_set_through_a_scan)
{
	for (uint32_t i = 0; i < 30000; i++) {
		workload_uniform(self->trace, 0, FRAMES * 7 / 10, 1);
		workload_add(self->trace, FRAMES + i, false);
	}
	EXPECT_GE(75, percent_of_clock(self->trace, variant));
}

/* Without the early clearing of the bit, each page of this loop would look reused. */
TEST_F(adaptive, is_not_fooled_by_the_burst_after_a_fault)
{
	for (uint32_t i = 0; i < 20 * FRAMES; i++) {
		workload_add(self->trace, (i + 1) % (2 * FRAMES), false);
		workload_add(self->trace, i % (2 * FRAMES), false);
	}
	EXPECT_GE(60, percent_of_clock(self->trace, variant));
}

TEST_F(adaptive, follows_a_working_set_that_jumps)
{
	for (int phase = 0; phase < 12; phase++)
		workload_uniform(self->trace, phase * FRAMES, FRAMES * 3 / 4, 4 * FRAMES);
	EXPECT_GE(105, percent_of_clock(self->trace, variant));
}

TEST_F(adaptive, follows_a_working_set_that_slides)
{
	for (int i = 0; i < 60000; i++)
		workload_uniform(self->trace, i / 10, FRAMES * 7 / 10, 1);
	EXPECT_GE(105, percent_of_clock(self->trace, variant));
}

TEST_F(adaptive, follows_loops_that_just_fit)
{
	for (int phase = 0; phase < 25; phase++)
		workload_loop(self->trace, phase * FRAMES, FRAMES * 95 / 100, 3);
	EXPECT_GE(105, percent_of_clock(self->trace, variant));
}

TEST_F(adaptive, shields_again_when_a_loop_follows)
{
	for (int phase = 0; phase < 5; phase++)
		workload_uniform(self->trace, phase * FRAMES, FRAMES * 3 / 4, 4 * FRAMES);
	workload_loop(self->trace, 5 * FRAMES, FRAMES * 3 / 2, 30);
	EXPECT_GE(55, percent_of_clock(self->trace, variant));
}

TEST_F(adaptive, loses_nothing_on_skewed_use)
{
	workload_skewed(self->trace, 0, 6 * FRAMES, 60000);
	EXPECT_GE(99, percent_of_clock(self->trace, variant));
}

/* Each letter of @turns is a sweep, Up or Down. Within a row, the pages are always in order. */
static void add_sweeps(struct trace *trace, uint32_t pages, uint32_t row, const char *turns,
		       int repeats)
{
	uint32_t rows = pages / row;

	while (repeats--)
		for (const char *turn = turns; *turn; turn++)
			for (uint32_t i = 0; i < rows; i++)
				workload_loop(trace, (*turn == 'U' ? i : rows - 1 - i) * row,
					      row, 1);
}

TEST_F(adaptive, follows_sweeps_that_turn_back)
{
	static const struct {
		const char *turns;
		int repeats;
		uint32_t row;
	} cases[] = {
		{ "UD", 1, 1 }, { "UDU", 1, 1 }, { "UD", 6, 1 }, { "UUD", 4, 1 }, { "UD", 8, 50 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		for (uint32_t pages = FRAMES * 3 / 2; pages <= 4 * FRAMES; pages += FRAMES / 2) {
			add_sweeps(workload_begin(), pages, cases[i].row, cases[i].turns,
				   cases[i].repeats);
			EXPECT_GT(105, percent_of_clock(self->trace, variant))
				TH_LOG("case %zu with %u pages", i, pages);
		}
	}
}

/* All the pages that fault were last used between two faults, so their order is unknown. */
TEST_F(adaptive, follows_sweeps_over_twice_its_frames)
{
	add_sweeps(self->trace, 2 * FRAMES, 1, "UD", 50);
	EXPECT_GT(103, percent_of_clock(self->trace, variant));
}

TEST_F(adaptive, follows_a_stack_that_grows_and_shrinks)
{
	uint32_t top = 0;

	for (int turn = 0; turn < 40; turn++) {
		uint32_t goal = turn % 2 ? below(FRAMES) : 3 * FRAMES + below(FRAMES);

		for (; top != goal; top += top < goal ? 1 : -1)
			workload_add(self->trace, top, true);
	}
	EXPECT_GT(105, percent_of_clock(self->trace, variant));
}

TEST_F(adaptive, follows_sweeps_among_other_uses)
{
	const uint32_t pages = 3 * FRAMES;

	for (uint32_t i = 0; i < 12 * pages; i++) {
		uint32_t page = i / pages % 2 ? pages - 1 - i % pages : i % pages;

		workload_uniform(self->trace, page, 20, 2);
		workload_uniform(self->trace, 4 * FRAMES, FRAMES / 10, 1);
		workload_uniform(self->trace, 0, pages, !below(20));
	}
	EXPECT_GT(105, percent_of_clock(self->trace, variant));
}

/* The credit of many sweeps must not keep it from shielding for long. */
TEST_F(adaptive, shields_again_when_a_loop_follows_sweeps)
{
	add_sweeps(self->trace, 3 * FRAMES, 1, "UD", 5);
	workload_loop(self->trace, 3 * FRAMES, 2 * FRAMES, 80);
	EXPECT_GE(65, percent_of_clock(self->trace, variant));
}

TEST_F(adaptive, keeps_part_of_a_loop_that_runs_downwards)
{
	add_sweeps(self->trace, 2 * FRAMES, 1, "D", 10);
	EXPECT_GE(60, percent_of_clock(self->trace, variant));
}

/* A program that seldom faults sees many ticks for each fault, which must not age its history. */
TEST(many_ticks_between_faults_change_nothing)
{
	struct sim_config config = { .policy = "adaptive", .frames = 100, .tick = 5 };
	struct trace *trace = workload_begin();

	for (uint32_t phase = 0; phase < 20; phase++)
		for (uint32_t i = 0; i < 3 * 80; i++)
			workload_loop(trace, phase * 80 + i % 80, 1, 30);
	EXPECT_GE(faults(trace, "clock", 100) * 110 / 100, run_config(trace, config).faults);
}

/* The quota climbs from its minimum to the limit, so the policy must follow its size. */
TEST_F(adaptive, keeps_part_of_a_loop_under_pff)
{
	struct sim_config config = {
		.policy = "adaptive", .frames = FRAMES, .pff = true, .tick = 500,
		.batch = variant->batch, .buffer = variant->buffer,
	};

	workload_loop(self->trace, 0, 2 * FRAMES, 40);
	EXPECT_GE(self->trace->count * 65 / 100, run_config(self->trace, config).faults);
}

TEST_HARNESS_MAIN
