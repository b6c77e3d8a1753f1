/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded traces for the tests of the policies, and a short way to run one. */
#ifndef WORKLOAD_H
#define WORKLOAD_H

#include <stdlib.h>

#include "sim/sim.h"
#include "trace/trace.h"

#define WORKLOAD_MAX_REFERENCES	200000

/* VMPOLICY_SEED tries another one. */
static inline unsigned int workload_seed(void)
{
	const char *text = getenv("VMPOLICY_SEED");
	unsigned int seed = text ? strtoul(text, NULL, 0) : 1;

	printf("# seed %u\n", seed);
	srandom(seed);
	return seed;
}

static inline uint32_t below(uint32_t limit)
{
	return random() % limit;
}

/* An empty trace, which takes the place of the last. */
static inline struct trace *workload_begin(void)
{
	static uint32_t refs[WORKLOAD_MAX_REFERENCES];
	static struct trace trace;

	trace = (struct trace){ .refs = refs };
	return &trace;
}

static inline void workload_add(struct trace *trace, uint32_t page, bool write)
{
	trace->refs[trace->count++] = trace_ref(page, write);
	if (page >= trace->pages)
		trace->pages = page + 1;
}

/* Each character but a space names a page. A lower-case letter writes to its capital. */
static inline struct trace *workload_of(const char *string)
{
	struct trace *trace = workload_begin();

	for (; *string; string++)
		if (*string != ' ')
			workload_add(trace, *string >= 'a' ? *string - 'a' + 'A' : *string,
				     *string >= 'a');
	return trace;
}

static inline void workload_loop(struct trace *trace, uint32_t first, uint32_t pages, int laps)
{
	for (uint32_t i = 0; i < pages * laps; i++)
		workload_add(trace, first + i % pages, !below(3));
}

static inline void workload_uniform(struct trace *trace, uint32_t first, uint32_t pages, int count)
{
	while (count--)
		workload_add(trace, first + below(pages), !below(3));
}

/* Low pages are used far more often than high ones. */
static inline void workload_skewed(struct trace *trace, uint32_t first, uint32_t pages, int count)
{
	while (count--)
		workload_add(trace, first + below(1 + below(1 + below(pages))), !below(3));
}

static inline struct sim_result run_config(const struct trace *trace, struct sim_config config)
{
	struct sim_result result;

	if (sim_run(trace, &config, &result))
		abort();
	return result;
}

static inline uint64_t faults(const struct trace *trace, const char *policy, size_t frames)
{
	return run_config(trace, (struct sim_config){ .policy = policy, .frames = frames }).faults;
}

#endif /* WORKLOAD_H */
