// SPDX-License-Identifier: GPL-2.0
/*
 * S3-FIFO, by Yang, Zhang, Qiu, Yue and Rashmi (SOSP 2023).
 *
 * New pages pass through a small queue, which has a tenth of the frames. Those
 * that were used there move on to the main queue, and the rest are evicted and
 * become ghosts. A ghost that faults goes straight to the main queue. There a
 * page earns a lap for each use, and can save up three.
 *
 * The original counts every use. A pager has only reference bits, and so:
 *
 *   - A use is counted when a tick or the search for a victim finds the bit set.
 *   - One counted use takes a page to the main queue. libCacheSim asks for two,
 *     but a page may pass through the small queue between two ticks.
 *   - The access that faults a page in sets its bit. The bit is cleared when the
 *     page leaves the protected newest pages, and any use before then is lost.
 *
 * The ghost queue takes no memory. Ghosts are numbered, a page keeps its number
 * in its shadow, and it is in the queue while fewer have followed it than the
 * main queue has frames.
 */
#include "policy/replace/parts/newest.h"
#include "policy/replace/table.h"

#define SMALL_SHARE	10
#define MAX_USES	3

/*
 * These are the values of page->queue. A page on either queue counts its uses in
 * page->value, and one among the newest keeps there the queue that it will join.
 */
enum { SMALL, MAIN, NR_QUEUES };

struct s3_fifo {
	struct vmp_queue newest;
	struct vmp_queue queues[NR_QUEUES];
	u32 last_ghost;		/* wraps, and the ghost that gets 0 only loses its history */
};

static void s3_fifo_init(struct vmp_set *set)
{
	struct s3_fifo *state = set->state;

	vmp_queue_init(&state->newest);
	vmp_queue_init(&state->queues[SMALL]);
	vmp_queue_init(&state->queues[MAIN]);
}

static unsigned long main_frames(const struct vmp_set *set)
{
	return set->count - set->count / SMALL_SHARE;
}

static void add_page(struct s3_fifo *state, struct vmp_page *page, u8 queue, u32 uses)
{
	page->queue = queue;
	page->value = uses;
	vmp_queue_add(&state->queues[queue], page);
}

static void add_unused(struct vmp_set *set, struct vmp_page *page)
{
	set->host->test_and_clear_referenced(set, page);
	add_page(set->state, page, page->value, 0);
}

static void s3_fifo_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history)
{
	struct s3_fifo *state = set->state;
	bool ghost = history.shadow && state->last_ghost - history.shadow < main_frames(set);

	page->value = ghost ? MAIN : SMALL;
	vmp_newest_add(set, &state->newest, page, add_unused);
}

static u32 s3_fifo_remove(struct vmp_set *set, struct vmp_page *page, bool evicted)
{
	struct s3_fifo *state = set->state;

	if (page->queue == VMP_AMONG_NEWEST)
		vmp_queue_del(&state->newest, page);
	else
		vmp_queue_del(&state->queues[page->queue], page);
	return evicted && page->queue == SMALL ? ++state->last_ghost : 0;
}

static void count_use(struct vmp_set *set, struct vmp_page *page)
{
	if (set->host->test_and_clear_referenced(set, page) && page->value < MAX_USES)
		page->value++;
}

static struct vmp_page *next_candidate(struct vmp_set *set)
{
	struct s3_fifo *state = set->state;

	if (state->queues[MAIN].count > main_frames(set) || !state->queues[SMALL].count)
		return vmp_queue_first(&state->queues[MAIN]);
	return vmp_queue_first(&state->queues[SMALL]);
}

static struct vmp_page *s3_fifo_victim(struct vmp_set *set)
{
	struct s3_fifo *state = set->state;

	vmp_newest_prepare(set, &state->newest, add_unused);

	/* The search is bounded, since other threads may set bits as fast as it clears them. */
	for (unsigned long left = MAX_USES * set->count; left; left--) {
		struct vmp_page *page = next_candidate(set);

		count_use(set, page);
		if (!page->value)
			return page;
		vmp_queue_del(&state->queues[page->queue], page);
		add_page(state, page, MAIN, page->queue == MAIN ? page->value - 1 : 0);
	}
	return next_candidate(set);
}

static void s3_fifo_sampled(struct vmp_set *set, struct vmp_page *page, bool referenced)
{
	if (referenced && page->queue != VMP_AMONG_NEWEST)
		count_use(set, page);
}

const struct vmp_policy vmp_s3_fifo = {
	.name		= "s3-fifo",
	.summary	= "a small queue weeds out pages that are used once, before a main queue",
	.state_size	= sizeof(struct s3_fifo),
	.init		= s3_fifo_init,
	.insert		= s3_fifo_insert,
	.remove		= s3_fifo_remove,
	.victim		= s3_fifo_victim,
	.sampled	= s3_fifo_sampled,
};
