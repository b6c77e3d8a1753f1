// SPDX-License-Identifier: GPL-2.0
/* Implements OPT, LRU, LFU and MFU, each as a ranking of the resident pages in a heap. */
#include <stdlib.h>
#include <string.h>

#include "sim/ideal.h"

struct ideal_page {
	uint32_t place;		/* its index in the heap, from 1; 0 if not resident */
	uint32_t uses;		/* survives eviction */
	uint32_t loaded;
};

struct ranked {
	uint64_t rank;
	uint32_t page;
};

struct ideal {
	const struct ideal_policy *policy;
	struct ideal_page *pages;
	struct ranked *heap;
	uint32_t resident;
	uint32_t *next_use;	/* by position; UINT32_MAX if there is none */
};

/* Ties go to the page that came in first. */
static uint64_t then_fifo(const struct ideal *ideal, uint32_t page, uint32_t rank)
{
	return (uint64_t)rank << 32 | ideal->pages[page].loaded;
}

static uint64_t opt_rank(const struct ideal *ideal, uint32_t page, size_t position)
{
	return then_fifo(ideal, page, ~ideal->next_use[position]);
}

static uint64_t lru_rank(const struct ideal *ideal, uint32_t page, size_t position)
{
	return then_fifo(ideal, page, position);
}

static uint64_t lfu_rank(const struct ideal *ideal, uint32_t page, size_t position)
{
	(void)position;
	return then_fifo(ideal, page, ideal->pages[page].uses);
}

static uint64_t mfu_rank(const struct ideal *ideal, uint32_t page, size_t position)
{
	(void)position;
	return then_fifo(ideal, page, ~ideal->pages[page].uses);
}

const struct ideal_policy ideal_policies[] = {
	{ "opt", "Belady's optimum: the page whose next use is furthest away", true, opt_rank },
	{ "lru", "the least recently used page", false, lru_rank },
	{ "lfu", "the least frequently used page", false, lfu_rank },
	{ "mfu", "the most frequently used page", false, mfu_rank },
	{ 0 }
};

const struct ideal_policy *ideal_policy_find(const char *name)
{
	const struct ideal_policy *policy;

	for (policy = ideal_policies; policy->name; policy++)
		if (!strcmp(policy->name, name))
			return policy;
	return NULL;
}

static uint32_t *find_next_uses(const struct trace *trace)
{
	uint32_t *upcoming = malloc(trace->pages * sizeof(*upcoming));
	uint32_t *next_use;
	size_t position = trace->count;

	if (!upcoming)
		return NULL;
	memset(upcoming, 0xff, trace->pages * sizeof(*upcoming));

	next_use = malloc(trace->count * sizeof(*next_use));
	while (next_use && position--) {
		uint32_t page = trace_ref_page(trace->refs[position]);

		next_use[position] = upcoming[page];
		upcoming[page] = position;
	}
	free(upcoming);
	return next_use;
}

struct ideal *ideal_create(const struct ideal_policy *policy, const struct trace *trace,
			   size_t frames)
{
	struct ideal *ideal = calloc(1, sizeof(*ideal));

	if (!ideal)
		return NULL;
	ideal->policy = policy;
	ideal->pages = calloc(trace->pages, sizeof(*ideal->pages));
	ideal->heap = calloc(frames + 1, sizeof(*ideal->heap));
	if (policy->sees_future)
		ideal->next_use = find_next_uses(trace);
	if (!ideal->pages || !ideal->heap || (policy->sees_future && !ideal->next_use)) {
		ideal_destroy(ideal);
		return NULL;
	}
	return ideal;
}

void ideal_destroy(struct ideal *ideal)
{
	if (!ideal)
		return;
	free(ideal->pages);
	free(ideal->heap);
	free(ideal->next_use);
	free(ideal);
}

static void heap_put(struct ideal *ideal, uint32_t place, struct ranked entry)
{
	ideal->heap[place] = entry;
	ideal->pages[entry.page].place = place;
}

/* Fills the hole at @place with @entry, moving it up or down to where its rank belongs. */
static void heap_sift(struct ideal *ideal, uint32_t place, struct ranked entry)
{
	const struct ranked *heap = ideal->heap;
	uint32_t child;

	for (; place > 1 && heap[place / 2].rank > entry.rank; place /= 2)
		heap_put(ideal, place, heap[place / 2]);

	for (child = 2 * place; child <= ideal->resident; place = child, child *= 2) {
		if (child < ideal->resident && heap[child + 1].rank < heap[child].rank)
			child++;
		if (heap[child].rank >= entry.rank)
			break;
		heap_put(ideal, place, heap[child]);
	}
	heap_put(ideal, place, entry);
}

void ideal_use(struct ideal *ideal, uint32_t page, size_t position)
{
	struct ideal_page *known = &ideal->pages[page];

	if (!known->place) {
		known->place = ++ideal->resident;
		known->loaded = position;
	}
	known->uses++;
	heap_sift(ideal, known->place,
		  (struct ranked){ ideal->policy->rank(ideal, page, position), page });
}

uint32_t ideal_evict(struct ideal *ideal)
{
	uint32_t victim = ideal->heap[1].page;
	struct ranked last = ideal->heap[ideal->resident--];

	if (ideal->resident)
		heap_sift(ideal, 1, last);
	ideal->pages[victim].place = 0;
	return victim;
}
