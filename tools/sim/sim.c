// SPDX-License-Identifier: GPL-2.0
/* Plays a trace through a pager, with ticks, PFF and the caller's callbacks. */
#include <errno.h>
#include <linux/minmax.h>
#include <stdlib.h>

#include "policy/quota.h"
#include "sim/pager.h"
#include "sim/sim.h"
#include "sim/slowdown.h"
#include "sim/window.h"

#define TICKS_PER_WINDOW	20
#define PROGRESS_INTERVAL	(1U << 20)
#define RATE_UNIT		1000000
#define DEFAULT_PFF_LOW		1000
#define DEFAULT_PFF_HIGH	10000
#define DEFAULT_FAULT_COST	100

struct run {
	const struct trace *trace;
	struct sim_config config;
	struct sim_result result;
	struct pager pager;
	struct sim_window window;	/* set up only for PFF or a sample callback */
	struct sim_slowdown slowdown;	/* set up only for a budget of slowdown */
	struct sim_sample sample;	/* the latest */
	uint64_t resident_sum;
};

bool sim_policy_at(size_t index, struct sim_policy_info *info)
{
	const struct vmp_policy *const *live;
	const struct ideal_policy *const *ideal;

	for (live = vmp_policies; *live; live++) {
		if (!index--) {
			*info = (struct sim_policy_info){ (*live)->name, (*live)->summary, true };
			return true;
		}
	}
	for (ideal = ideal_policies; *ideal; ideal++) {
		if (!index--) {
			*info = (struct sim_policy_info){
				(*ideal)->name, (*ideal)->summary, false
			};
			return true;
		}
	}
	return false;
}

bool sim_policy_exists(const char *name)
{
	return vmp_policy_find(name) || ideal_policy_find(name);
}

void sim_config_resolve(struct sim_config *config)
{
	if (!config->tick) {
		size_t longest = config->tau ? config->tau / 8 : SIM_MAX_TIME / TICKS_PER_WINDOW;

		config->tick = max(min(config->frames, longest), 1);
	}
	if (!config->tau)
		config->tau = min((uint64_t)config->tick * TICKS_PER_WINDOW, SIM_MAX_TIME);
	if (!config->batch)
		config->batch = 1;
	if (!config->fault_cost)
		config->fault_cost = DEFAULT_FAULT_COST;
	if (!config->pff_high)
		config->pff_high = max(config->pff_low, DEFAULT_PFF_HIGH);
	if (!config->pff_low)
		config->pff_low = min(config->pff_high, DEFAULT_PFF_LOW);
}

static bool is_valid(const struct sim_config *config)
{
	return config->policy && sim_policy_exists(config->policy) && config->frames &&
	       config->tick <= SIM_MAX_TIME && config->tau <= SIM_MAX_TIME &&
	       config->batch <= SIM_MAX_BATCH && config->pff_low <= config->pff_high;
}

static void play_references(struct run *run, size_t position, size_t end)
{
	struct pager *pager = &run->pager;
	const uint32_t *refs = run->trace->refs;
	size_t peak = run->result.peak_resident;
	uint64_t sum = 0;

	for (; position < end; position++) {
		pager_access(pager, refs[position], position);
		sum += pager->resident;
	}
	run->resident_sum += sum;
	/* Only ticks shrink the resident set, so its size now is its peak since the last one. */
	run->result.peak_resident = max(peak, pager->resident);
}

static void play_step(struct run *run, size_t position)
{
	uint32_t ref = run->trace->refs[position];
	uint64_t faults = run->result.faults;

	run->pager.evicted = SIM_NO_PAGE;
	play_references(run, position, position + 1);
	run->config.step(&(struct sim_step){
		.position = position,
		.page = trace_ref_page(ref),
		.write = trace_ref_is_write(ref),
		.fault = run->result.faults != faults,
		.evicted = run->pager.evicted,
		.slots = run->pager.slots,
		.slot_count = run->pager.slot_count,
	}, run->config.context);
}

/* The least quota is the module's min_frames, or less so that PFF has something to decide. */
static size_t least_quota(const struct sim_config *config)
{
	return clamp(config->frames / 4, 1, 16);
}

static void adjust_quota(struct run *run)
{
	const struct sim_config *config = &run->config;
	struct vmp_pff pff = { .low = config->pff_low, .high = config->pff_high };
	struct vmp_claim claim = {
		.quota = run->pager.quota,
		.minimum = least_quota(config),
		.limit = config->frames,
		.touched = run->trace->pages,
		.wss = run->sample.wss,
		.fault_rate = run->sample.fault_rate,
		.measured = true,
	};
	unsigned long quota = vmp_pff_step(&pff, &claim);

	pager_set_quota(&run->pager, clamp(quota, claim.minimum, claim.limit));
}

static void run_tick(struct run *run, size_t position)
{
	struct sim_sample *sample = &run->sample;

	pager_tick(&run->pager, position);
	if (run->config.slowdown_ppm)
		sim_slowdown_tick(&run->slowdown, &run->pager, position);
	if (!run->window.uses)
		return;

	sample->fault_rate = (run->result.faults - sample->faults) * RATE_UNIT / run->config.tick;
	sample->faults = run->result.faults;
	sample->position = position;
	sample->wss = sim_window_advance(&run->window, position);
	if (run->config.pff)
		adjust_quota(run);
	sample->resident = run->pager.resident;
	sample->quota = run->pager.quota;
	if (run->config.sample)
		run->config.sample(sample, run->config.context);
}

static void play_all(struct run *run)
{
	const struct sim_config *config = &run->config;
	size_t next_tick = config->tick, next_progress = PROGRESS_INTERVAL;
	size_t position = 0, count = run->trace->count;

	while (position < count) {
		size_t end = config->step ? position + 1 : min3(next_tick, next_progress, count);

		if (config->step)
			play_step(run, position);
		else
			play_references(run, position, end);
		position = end;

		if (position == next_tick) {
			run_tick(run, position);
			next_tick += config->tick;
		}
		if (position == next_progress) {
			if (config->progress)
				config->progress(position, config->context);
			next_progress += PROGRESS_INTERVAL;
		}
	}
	run->result.references = count;
	run->result.mean_resident = (double)run->resident_sum / count;
}

int sim_run(const struct trace *trace, const struct sim_config *config, struct sim_result *result)
{
	struct run run = { .trace = trace, .config = *config };
	int error;

	sim_config_resolve(&run.config);
	if (!is_valid(&run.config) || !trace->count)
		return -EINVAL;

	error = pager_init(&run.pager, trace, &run.config, &run.result);
	if (!error && (config->pff || config->sample))
		error = sim_window_init(&run.window, trace, run.config.tau);
	if (!error && config->slowdown_ppm)
		error = sim_slowdown_init(&run.slowdown, trace, config->slowdown_ppm);
	if (!error) {
		if (config->pff)
			pager_set_quota(&run.pager, least_quota(config));
		play_all(&run);
		*result = run.result;
	}
	free(run.slowdown.last_use);
	sim_window_free(&run.window);
	pager_free(&run.pager);
	return error;
}
