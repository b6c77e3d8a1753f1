// SPDX-License-Identifier: GPL-2.0
/*
 * The controller of slowdown, on a modelled fast machine and a modelled slow one. A
 * program picks pages at random, and each page is less popular than the one before.
 */
#include <linux/minmax.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "kselftest_harness.h"

#include "policy/slowdown.h"

#define PAGES		4096
#define TICK_MS		50
#define NS_PER_MS	1000000ULL
#define SECOND		(1000 / TICK_MS)

struct machine {
	double access_ns;
	u64 refault_ns, eviction_ns;
};

struct program {
	struct machine machine;
	struct vmp_slowdown slowdown;
	/* The page `hottest` is the most popular, and popularity falls by 1/e every `spread`. */
	unsigned int hottest, spread;
	/* If this is set, the program loops over all pages in so many ticks instead. */
	unsigned int lap;
	u32 now, last_use[PAGES];
	bool stored[PAGES];
	unsigned short seed[3];
};

struct outcome {
	double slowdown;
	unsigned int fewest, most;
};

static bool is_used_in_tick(struct program *program, unsigned int page)
{
	double rank = (page + PAGES - program->hottest) % PAGES;
	double share = exp(-rank / program->spread) / program->spread;

	if (program->lap)
		return page * program->lap / PAGES == program->now / TICK_MS % program->lap;
	return erand48(program->seed) >
	       exp(-share * TICK_MS * NS_PER_MS / program->machine.access_ns);
}

static void run_and_sample(struct program *program, struct vmp_paging_cost *cost,
			   struct vmp_age_histogram *ages)
{
	for (unsigned int page = 0; page < PAGES; page++) {
		if (is_used_in_tick(program, page)) {
			vmp_age_histogram_add(&program->slowdown.reuses,
					      program->now - program->last_use[page]);
			cost->refaults += program->stored[page];
			program->stored[page] = false;
			program->last_use[page] = program->now + TICK_MS;
		} else if (!program->stored[page]) {
			vmp_age_histogram_add(ages,
					      program->now + TICK_MS - program->last_use[page]);
		}
	}
	program->now += TICK_MS;
	cost->faults = cost->refaults * program->machine.refault_ns;
	cost->run = TICK_MS * NS_PER_MS + cost->faults;
}

/* Returns what paging has cost. */
static u64 tick(struct program *program)
{
	struct vmp_paging_cost running = {}, evicting = {};
	struct vmp_age_histogram ages = {};
	struct vmp_release release;

	run_and_sample(program, &running, &ages);
	vmp_slowdown_charge(&program->slowdown, &running, 1000 * NS_PER_MS);
	release = vmp_slowdown_plan(&program->slowdown, &ages);
	for (unsigned int page = 0; page < PAGES && evicting.evictions < release.pages; page++) {
		if (program->stored[page] || program->now - program->last_use[page] < release.age)
			continue;
		program->stored[page] = true;
		evicting.evictions++;
	}
	evicting.background = evicting.evictions * program->machine.eviction_ns;
	vmp_slowdown_charge(&program->slowdown, &evicting, 1000 * NS_PER_MS);
	return running.faults + evicting.background;
}

static struct outcome run_for(struct program *program, unsigned int ticks)
{
	struct outcome outcome = { .fewest = PAGES };
	u64 cost = 0;

	for (unsigned int i = 0; i < ticks; i++) {
		unsigned int resident = 0;

		cost += tick(program);
		for (unsigned int page = 0; page < PAGES; page++)
			resident += !program->stored[page];
		outcome.fewest = min(outcome.fewest, resident);
		outcome.most = max(outcome.most, resident);
	}
	outcome.slowdown = (double)cost / (double)(ticks * TICK_MS * NS_PER_MS);
	return outcome;
}

FIXTURE(controller) {
	struct program program;
};

FIXTURE_VARIANT(controller) {
	struct machine machine;
};

FIXTURE_VARIANT_ADD(controller, fast) { { 1000, 3000, 7000 } };
FIXTURE_VARIANT_ADD(controller, slow) { { 20000, 60000, 140000 } };

FIXTURE_SETUP(controller)
{
	self->program = (struct program){
		.machine = variant->machine, .slowdown.budget_ppm = 20000, .spread = 160,
	};
}

FIXTURE_TEARDOWN(controller)
{
}

/* Returns the resident pages at which the best choice of them costs exactly the budget. */
static double least_possible(const struct program *program)
{
	const struct machine *machine = &program->machine;
	double misses = program->slowdown.budget_ppm / 1e6 * machine->access_ns /
			(double)(machine->refault_ns + machine->eviction_ns);

	return -log(misses) * program->spread;
}

TEST_F(controller, stays_within_its_budget_from_the_start)
{
	EXPECT_TRUE(run_for(&self->program, 5 * SECOND).slowdown <= 0.0205);
}

TEST_F(controller, settles_near_the_least_ram_without_oscillating)
{
	struct outcome outcome;

	run_for(&self->program, 60 * SECOND);
	outcome = run_for(&self->program, 60 * SECOND);
	TH_LOG("%.2f%% in %u to %u pages; the least possible is %.0f", 100 * outcome.slowdown,
	       outcome.fewest, outcome.most, least_possible(&self->program));
	EXPECT_TRUE(outcome.slowdown > 0.01 && outcome.slowdown <= 0.02);
	EXPECT_LE(outcome.most, outcome.fewest + outcome.fewest / 10);
	EXPECT_LE(outcome.most, (unsigned int)(1.25 * least_possible(&self->program)));
}

TEST_F(controller, takes_less_ram_for_a_larger_budget)
{
	struct outcome tight, loose;

	self->program.slowdown.budget_ppm = 5000;
	run_for(&self->program, 150 * SECOND);
	tight = run_for(&self->program, 10 * SECOND);
	self->program.slowdown.budget_ppm = 20000;
	run_for(&self->program, 20 * SECOND);
	loose = run_for(&self->program, 10 * SECOND);
	EXPECT_LT(loose.most, tight.fewest);
}

TEST_F(controller, follows_a_change_of_phase)
{
	struct outcome before, during, after;

	run_for(&self->program, 60 * SECOND);
	before = run_for(&self->program, 10 * SECOND);
	self->program.hottest = PAGES / 2;
	self->program.spread /= 2;
	during = run_for(&self->program, 40 * SECOND);
	after = run_for(&self->program, 10 * SECOND);
	EXPECT_TRUE(during.slowdown <= 0.021);
	EXPECT_LT(after.most, before.fewest * 2 / 3);
	EXPECT_LE(after.most, (unsigned int)(1.25 * least_possible(&self->program)));
}

/* Any page that it took from the loop would come straight back. */
TEST_F(controller, spends_nothing_on_a_loop_that_it_cannot_shrink)
{
	struct outcome outcome;

	self->program.lap = 10;
	run_for(&self->program, 20 * SECOND);
	outcome = run_for(&self->program, 20 * SECOND);
	EXPECT_EQ(PAGES, outcome.fewest);
	EXPECT_TRUE(outcome.slowdown == 0);
}

TEST(an_age_is_never_planned_below_its_bucket)
{
	const struct vmp_slowdown slowdown = { .budget_ppm = 1, .credit = 1 };

	for (u64 age = 1; age <= UINT32_MAX; age += age / 7 + 1) {
		struct vmp_age_histogram ages = {};
		struct vmp_release release;

		for (int i = 0; i < 100; i++)
			vmp_age_histogram_add(&ages, age);
		release = vmp_slowdown_plan(&slowdown, &ages);
		ASSERT_GT(release.pages, 0);
		ASSERT_LE(release.age, age);
		ASSERT_GE(release.age, age - age / 5);
	}
}

TEST(the_shown_slowdown_is_of_the_time_without_faults_and_is_soon_forgotten)
{
	struct vmp_cost_average average = {};
	s64 now_ms = 0;

	while ((now_ms += TICK_MS) < 1000)
		vmp_cost_average_update(&average, &(struct vmp_paging_cost){
			.run = 1100000, .faults = 100000, .background = 70000, .sampling = 30000,
		}, now_ms);
	EXPECT_EQ(200, (vmp_cost_average_ppm(&average) + 500) / 1000);
	while ((now_ms += TICK_MS) < 20000)
		vmp_cost_average_update(&average, &(struct vmp_paging_cost){ .run = 1000000 },
					now_ms);
	EXPECT_LT(vmp_cost_average_ppm(&average), 1000);
}

TEST_HARNESS_MAIN
