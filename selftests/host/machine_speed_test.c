// SPDX-License-Identifier: GPL-2.0
/*
 * The control rules together, at their default settings, on a modelled fast
 * machine and a modelled slow one. Every test holds for both.
 *
 * Each region has a CPU, and picks at random among its hot pages. So the share
 * of its accesses that fault is the share of those pages that it lacks.
 */
#include <linux/minmax.h>
#include <math.h>

#include "kselftest_harness.h"

#include "policy/fault_rate.h"
#include "policy/quota.h"
#include "policy/load_history.h"

#define POOL		4096
#define TAU		1000
#define TICK		50
#define TURN		2000
#define MOST_REGIONS	3

static const struct vmp_pff pff = { .low = 20, .high = 200 };

struct region {
	struct vmp_claim claim;
	struct vmp_fault_count count;
	struct vmp_backoff backoff;
	struct vmp_load_history history;
	unsigned long resident, suspensions, running_ms;
	double accesses, faults;
	bool blocked;
};

struct machine {
	double access_ms, fault_ms;
	bool load_control;
	s64 now_ms;
	unsigned int count;
	struct region regions[MOST_REGIONS];
};

static unsigned long free_frames(const struct machine *machine)
{
	unsigned long free = POOL;

	for (unsigned int i = 0; i < machine->count; i++)
		free -= machine->regions[i].resident;
	return free;
}

/* Returns whether the region now has as many of its pages as it can get. */
static bool bring_in(struct machine *machine, struct region *region, unsigned long pages)
{
	unsigned long most = min(region->claim.quota, region->claim.wss);

	most = min(most, region->resident + free_frames(machine));
	region->resident = min(most, region->resident + pages);
	return region->resident == most;
}

static void compute(struct machine *machine, struct region *region)
{
	double missing = 1 - (double)region->resident / (double)region->claim.wss;
	double accesses = TICK / (machine->access_ms + missing * machine->fault_ms);
	double before = floor(region->faults);
	struct vmp_claim *claim = &region->claim;

	region->accesses += accesses;
	region->faults += accesses * missing;
	region->running_ms += TICK;
	region->count.faults = floor(region->faults) - before;
	bring_in(machine, region, region->count.faults);
	claim->fault_rate = vmp_fault_rate_update(&region->count, claim->fault_rate, TICK, TAU);
	claim->shrink_backoff = vmp_backoff_update(&region->backoff, &pff, claim->fault_rate,
						   TICK, TAU);
}

static void tick(struct machine *machine, struct region *region)
{
	region->claim.measured = !region->blocked;
	if (region->history.suspended)
		return;
	if (region->blocked)
		region->blocked = !bring_in(machine, region, TICK / machine->fault_ms);
	else
		compute(machine, region);
}

static void control_load(struct machine *machine)
{
	const struct vmp_round round = {
		.now_ms = machine->now_ms, .pool = POOL, .free = free_frames(machine),
		.pff_high = pff.high, .turn_ms = TURN,
	};
	struct vmp_load loads[MOST_REGIONS];

	for (unsigned int i = 0; i < machine->count; i++) {
		struct region *region = &machine->regions[i];
		const struct vmp_activity activity = {
			.wss = region->claim.wss, .resident = region->resident, .process = i,
			.fault_rate = region->claim.fault_rate, .blocked = region->blocked,
		};

		loads[i] = vmp_load_observe(&region->history, &activity, &round);
	}
	vmp_load_control(loads, machine->count, POOL, TURN);
	for (unsigned int i = 0; i < machine->count; i++) {
		struct region *region = &machine->regions[i];

		region->suspensions += loads[i].suspended && !region->history.suspended;
		vmp_load_record(&region->history, loads[i].suspended, machine->now_ms);
		if (loads[i].suspended) {
			region->blocked = true;
			region->resident = 0;
		}
	}
}

static void assign_quotas(struct machine *machine)
{
	struct region *sharers[MOST_REGIONS];
	struct vmp_claim claims[MOST_REGIONS];
	unsigned int count = 0;

	for (unsigned int i = 0; i < machine->count; i++) {
		struct region *region = &machine->regions[i];

		if (region->blocked) {
			region->claim.quota = vmp_with_headroom(region->claim.wss);
			region->claim.fault_rate = 0;
		}
		if (!region->history.suspended) {
			sharers[count] = region;
			claims[count++] = region->claim;
		}
	}
	vmp_quota_assign(VMP_ALLOCATION_PFF, &pff, claims, count, POOL);
	while (count--) {
		sharers[count]->claim = claims[count];
		sharers[count]->resident = min(sharers[count]->resident, claims[count].quota);
	}
}

static void run_for(struct machine *machine, s64 ms)
{
	for (s64 end = machine->now_ms + ms; machine->now_ms < end;) {
		machine->now_ms += TICK;
		for (unsigned int i = 0; i < machine->count; i++)
			tick(machine, &machine->regions[i]);
		if (machine->load_control)
			control_load(machine);
		assign_quotas(machine);
	}
}

static struct region *add_region(struct machine *machine, unsigned long hot)
{
	struct region *region = &machine->regions[machine->count++];

	region->claim = (struct vmp_claim){
		.quota = 64, .minimum = 16, .wss = hot, .touched = hot,
	};
	vmp_load_history_init(&region->history, machine->now_ms, TURN);
	return region;
}

FIXTURE(machine) {
	struct machine machine;
};

FIXTURE_VARIANT(machine) {
	double access_ms, fault_ms;
};

FIXTURE_VARIANT_ADD(machine, fast) { .access_ms = 0.00001, .fault_ms = 0.005 };
/* Restoring half of the pool takes two turns here. */
FIXTURE_VARIANT_ADD(machine, slow) { .access_ms = 0.001, .fault_ms = 2 };

FIXTURE_SETUP(machine)
{
	self->machine = (struct machine){
		.access_ms = variant->access_ms, .fault_ms = variant->fault_ms,
		.load_control = true,
	};
}

FIXTURE_TEARDOWN(machine)
{
}

TEST_F(machine, the_rate_is_the_faults_of_a_second)
{
	struct region *region = add_region(&self->machine, POOL);
	long expected = lround(1000 / (variant->fault_ms + 2 * variant->access_ms));

	region->claim.limit = POOL / 2;
	run_for(&self->machine, 20 * TAU);
	EXPECT_LE(labs((long)region->claim.fault_rate - expected), 4);
}

TEST_F(machine, working_sets_that_fit_get_their_frames_and_no_suspension)
{
	for (unsigned long hot = 200; self->machine.count < MOST_REGIONS; hot *= 3)
		add_region(&self->machine, hot);
	run_for(&self->machine, 20 * TAU);
	for (int i = 0; i < MOST_REGIONS; i++) {
		const struct region *region = &self->machine.regions[i];

		EXPECT_EQ(region->claim.wss, region->resident);
		EXPECT_LE(region->claim.quota, vmp_with_headroom(region->claim.wss));
		EXPECT_EQ(0, region->claim.fault_rate);
		EXPECT_EQ(0, region->suspensions);
	}
}

TEST_F(machine, a_lone_region_that_thrashes_is_not_suspended)
{
	struct region *region = add_region(&self->machine, 2 * POOL);

	run_for(&self->machine, 20 * TURN);
	EXPECT_EQ(POOL, region->resident);
	EXPECT_EQ(0, region->suspensions);
}

/* One fits at a time. Even where a restore outlasts a turn, each runs for a fifth of the time. */
TEST_F(machine, regions_that_do_not_fit_take_turns_and_get_more_done)
{
	const s64 ms = 200 * TURN;
	struct machine thrashing;

	while (self->machine.count < MOST_REGIONS)
		add_region(&self->machine, POOL * 3 / 5);
	thrashing = self->machine;
	thrashing.load_control = false;
	run_for(&thrashing, ms);
	run_for(&self->machine, ms);
	for (int i = 0; i < MOST_REGIONS; i++) {
		const struct region *with = &self->machine.regions[i];
		const struct region *without = &thrashing.regions[i];

		EXPECT_GE(with->running_ms, ms / 5);
		EXPECT_TRUE(3 * with->faults <= without->faults);
		EXPECT_TRUE(with->accesses >= 3 * without->accesses);
	}
}

TEST_HARNESS_MAIN
