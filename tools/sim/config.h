/* SPDX-License-Identifier: GPL-2.0 */
/* Describes a run of the simulator and what it reports. Time is counted in references. */
#ifndef SIM_CONFIG_H
#define SIM_CONFIG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* This bounds tau and the tick, because policies compare times in 32 bits. */
#define SIM_MAX_TIME	(1U << 30)
#define SIM_MAX_BATCH	64
/* This stands in place of a page for an empty frame, or when nothing was evicted. */
#define SIM_NO_PAGE	UINT32_MAX

/**
 * struct sim_step - the state after one reference
 * @position: the reference's index, from 0
 * @page: its page; pages here are the trace's dense ids
 * @write: it is a write
 * @fault: it faulted
 * @evicted: the page whose frame it took, or SIM_NO_PAGE
 * @slots: the page in each frame, or SIM_NO_PAGE
 * @slot_count: the number of frames, or of the trace's pages if those are fewer
 */
struct sim_step {
	size_t position;
	uint32_t page;
	bool write;
	bool fault;
	uint32_t evicted;
	const uint32_t *slots;
	size_t slot_count;
};

/**
 * struct sim_sample - the state after one tick
 * @position: the references so far
 * @faults: the faults so far
 * @fault_rate: faults per million references since the last sample
 * @wss: pages used within tau, resident or not
 * @resident: the frames in use
 * @quota: the frames that may be in use
 */
struct sim_sample {
	size_t position;
	uint64_t faults;
	unsigned long fault_rate;
	unsigned long wss;
	unsigned long resident;
	unsigned long quota;
};

/**
 * struct sim_config - what to simulate; all but @policy and @frames may be left zero
 * @policy: the policy's name
 * @frames: the number of frames; under PFF, the most that the quota can be
 * @tick: the sampling period; by default @frames, or @tau / 8 if that is less
 * @tau: the working-set window; by default 20 ticks, as in the module
 * @batch: victims chosen at a time, at most 1/32 of the set; by default 1
 * @buffer: victims wait in the free-page buffer, which is refilled when it is down to this
 *	many frames, or to 1/16 of those in use if that is less
 * @clean_on_demand: refuse to write pages in the background
 * @pff: let the fault rate set the quota, at every tick
 * @pff_low: the quota shrinks under this many faults per million references; by default
 *	1,000
 * @pff_high: the quota grows over this many; by default 10,000
 * @slowdown_ppm: unless it is 0, evict cold pages at every tick, within this budget
 * @fault_cost: for that, the references that a fault and its eviction take; by default 100
 * @step: optional; called after each reference
 * @sample: optional; called after each tick
 * @progress: optional; called about every million references, with the number done
 * @context: passed to the callbacks
 *
 * Neither @batch nor @buffer applies to the policies that only the simulator has.
 */
struct sim_config {
	const char *policy;
	size_t frames;
	uint32_t tick;
	uint32_t tau;
	uint32_t batch;
	uint32_t buffer;
	bool clean_on_demand;

	bool pff;
	unsigned long pff_low;
	unsigned long pff_high;
	uint32_t slowdown_ppm;
	uint32_t fault_cost;

	void (*step)(const struct sim_step *step, void *context);
	void (*sample)(const struct sim_sample *sample, void *context);
	void (*progress)(size_t done, void *context);
	void *context;
};

/* Returns true if the number of frames is only an upper bound. */
static inline bool sim_sizes_itself(const struct sim_config *config)
{
	return config->pff || config->slowdown_ppm;
}

/**
 * struct sim_result - the totals of a run
 * @references: the length of the trace
 * @faults: the faults, with first touches and without rescues
 * @writebacks: dirty pages written at eviction or in the background; those left dirty at
 *	the end do not count
 * @rescues: pages taken back from the free-page buffer
 * @victims: pages that the policy gave up
 * @bit_tests: tests of a reference bit, each of which is a page-table walk in the module
 * @mean_resident: the frames in use, averaged over the references
 * @peak_resident: the most frames in use
 */
struct sim_result {
	uint64_t references;
	uint64_t faults;
	uint64_t writebacks;
	uint64_t rescues;
	uint64_t victims;
	uint64_t bit_tests;
	double mean_resident;
	size_t peak_resident;
};

#endif /* SIM_CONFIG_H */
