/* SPDX-License-Identifier: GPL-2.0 */
/* @ */
#ifndef SIM_CONFIG_H
#define SIM_CONFIG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The largest tau and tick: policies compare times in 32 bits. */
#define SIM_MAX_TIME	(1U << 30)
#define SIM_MAX_BATCH	64
/* In place of a page: an empty frame, or no eviction. */
#define SIM_NO_PAGE	UINT32_MAX

/* The state after one reference. Pages are the trace's dense ids. */
struct sim_step {
	size_t position;	/* of the reference, from 0 */
	uint32_t page;
	bool write;
	bool fault;
	uint32_t evicted;	/* whose frame the page took, or SIM_NO_PAGE */
	const uint32_t *slots;	/* the page in each frame, or SIM_NO_PAGE */
	size_t slot_count;	/* the frames, or the trace's pages if those are fewer */
};

/* The state after one tick. */
struct sim_sample {
	size_t position;	/* references so far */
	uint64_t faults;	/* so far */
	unsigned long fault_rate;	/* per million references, since the last sample */
	unsigned long wss;	/* pages used within tau, resident or not */
	unsigned long resident;
	unsigned long quota;
};

/* Every field but the first two may be left zero. */
struct sim_config {
	const char *policy;
	size_t frames;		/* under PFF, the most that the quota can be */
	uint32_t tick;		/* default: frames, or tau / 8 if that is less */
	uint32_t tau;		/* default: 20 ticks, as in the module */
	/*
	 * Victims at a time, at most 1/32 of the set; default 1. They wait in the
	 * free-page buffer, which is refilled when it is down to @buffer frames (at
	 * most 1/16 of all). Neither applies to opt, lru, lfu and mfu.
	 */
	uint32_t batch;
	uint32_t buffer;
	bool clean_on_demand;	/* refuse to write pages in the background */

	bool pff;		/* let the fault rate set the quota, at every tick */
	unsigned long pff_low;	/* faults per million references; default 1,000 */
	unsigned long pff_high;	/* default 10,000 */

	void (*step)(const struct sim_step *step, void *context);
	void (*sample)(const struct sim_sample *sample, void *context);
	/* Called about every million references, with those done in this run. */
	void (*progress)(size_t done, void *context);
	void *context;
};

struct sim_result {
	uint64_t references;
	uint64_t faults;	/* first touches included, rescues not */
	uint64_t writebacks;	/* at eviction or in the background; none at the end */
	uint64_t rescues;	/* pages taken back from the free-page buffer */
	uint64_t victims;
	uint64_t bit_tests;	/* each would be a page-table walk in the module */
	double mean_resident;
	size_t peak_resident;
};

#endif /* SIM_CONFIG_H */
