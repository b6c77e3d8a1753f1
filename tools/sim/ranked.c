// SPDX-License-Identifier: GPL-2.0
/* Implements OPT, LRU, LFU and MFU, each as a ranking of the resident pages in a heap. */
#include <linux/minmax.h>
#include <stdlib.h>
#include <string.h>

#include "sim/ideal.h"

struct ranked_page {
	uint32_t place;		/* its index in the heap, from 1; 0 if not resident */
	uint32_t uses;		/* survives eviction */
	uint32_t loaded;
};

struct heap_entry {
	uint64_t rank;		/* the lowest is evicted */
	uint32_t page;
};

/* The three arrays follow this in the same allocation. */
struct ranking {
	struct heap_entry *heap;
	struct ranked_page *pages;
	uint32_t *next_use;	/* for OPT, by position; UINT32_MAX if there is none */
	uint32_t resident;
};

static struct ranking *alloc_ranking(const struct ideal *ideal, size_t positions)
{
	size_t pages = ideal->trace->pages, places = min(ideal->quota, pages) + 1;
	struct ranking *ranking = calloc(1, sizeof(*ranking) + places * sizeof(*ranking->heap) +
					    pages * sizeof(*ranking->pages) +
					    positions * sizeof(*ranking->next_use));

	if (!ranking)
		return NULL;
	ranking->heap = (void *)(ranking + 1);
	ranking->pages = (void *)(ranking->heap + places);
	ranking->next_use = (void *)(ranking->pages + pages);
	return ranking;
}

static void *ranking_create(const struct ideal *ideal)
{
	return alloc_ranking(ideal, 0);
}

static void *opt_create(const struct ideal *ideal)
{
	const struct trace *trace = ideal->trace;
	uint32_t *upcoming = malloc(trace->pages * sizeof(*upcoming));
	size_t position = trace->count;
	struct ranking *ranking;

	if (!upcoming)
		return NULL;
	memset(upcoming, 0xff, trace->pages * sizeof(*upcoming));

	ranking = alloc_ranking(ideal, trace->count);
	while (ranking && position--) {
		uint32_t page = trace_ref_page(trace->refs[position]);

		ranking->next_use[position] = upcoming[page];
		upcoming[page] = position;
	}
	free(upcoming);
	return ranking;
}

static void heap_put(struct ranking *ranking, uint32_t place, struct heap_entry entry)
{
	ranking->heap[place] = entry;
	ranking->pages[entry.page].place = place;
}

/* Fills the hole at @place with @entry, moving it up or down to where its rank belongs. */
static void heap_sift(struct ranking *ranking, uint32_t place, struct heap_entry entry)
{
	const struct heap_entry *heap = ranking->heap;
	uint32_t child;

	for (; place > 1 && heap[place / 2].rank > entry.rank; place /= 2)
		heap_put(ranking, place, heap[place / 2]);

	for (child = 2 * place; child <= ranking->resident; place = child, child *= 2) {
		if (child < ranking->resident && heap[child + 1].rank < heap[child].rank)
			child++;
		if (heap[child].rank >= entry.rank)
			break;
		heap_put(ranking, place, heap[child]);
	}
	heap_put(ranking, place, entry);
}

/* Ties go to the page that came in first. */
static void set_rank(struct ranking *ranking, uint32_t page, size_t position, uint32_t rank)
{
	struct ranked_page *known = &ranking->pages[page];

	if (!known->place) {
		known->place = ++ranking->resident;
		known->loaded = position;
	}
	heap_sift(ranking, known->place,
		  (struct heap_entry){ (uint64_t)rank << 32 | known->loaded, page });
}

static uint32_t ranking_evict(struct ideal *ideal)
{
	struct ranking *ranking = ideal->state;
	uint32_t victim = ranking->heap[1].page;
	struct heap_entry last = ranking->heap[ranking->resident--];

	if (ranking->resident)
		heap_sift(ranking, 1, last);
	ranking->pages[victim].place = 0;
	return victim;
}

static void opt_use(struct ideal *ideal, uint32_t page, size_t position)
{
	struct ranking *ranking = ideal->state;

	set_rank(ranking, page, position, ~ranking->next_use[position]);
}

static void lru_use(struct ideal *ideal, uint32_t page, size_t position)
{
	set_rank(ideal->state, page, position, position);
}

static void lfu_use(struct ideal *ideal, uint32_t page, size_t position)
{
	struct ranking *ranking = ideal->state;

	set_rank(ranking, page, position, ++ranking->pages[page].uses);
}

static void mfu_use(struct ideal *ideal, uint32_t page, size_t position)
{
	struct ranking *ranking = ideal->state;

	set_rank(ranking, page, position, ~++ranking->pages[page].uses);
}

const struct ideal_policy ideal_opt = {
	.name		= "opt",
	.summary	= "Belady's optimum: the page whose next use is furthest away",
	.create		= opt_create,
	.evict		= ranking_evict,
	.use		= opt_use,
};

const struct ideal_policy ideal_lru = {
	.name		= "lru",
	.summary	= "the least recently used page",
	.create		= ranking_create,
	.evict		= ranking_evict,
	.use		= lru_use,
};

const struct ideal_policy ideal_lfu = {
	.name		= "lfu",
	.summary	= "the least frequently used page",
	.create		= ranking_create,
	.evict		= ranking_evict,
	.use		= lfu_use,
};

const struct ideal_policy ideal_mfu = {
	.name		= "mfu",
	.summary	= "the most frequently used page",
	.create		= ranking_create,
	.evict		= ranking_evict,
	.use		= mfu_use,
};
