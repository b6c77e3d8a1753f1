// SPDX-License-Identifier: GPL-2.0
/*
 * Implements LIRS, by Jiang and Zhang (SIGMETRICS 2002).
 *
 * Nearly all frames go to the LIR pages, whose last two uses were close together. The others are
 * HIR pages, and those that are resident wait in a queue to be evicted. A stack holds pages of
 * both kinds in order of use, down to the oldest LIR page. An HIR page that is used while it is
 * on the stack was reused sooner than that page can be, so the two change places.
 *
 * The sizes are libCacheSim's. The queue has 1% of the frames, and the stack has at most two
 * entries a frame, beyond which it forgets the pages that were evicted first.
 */
#include <linux/list.h>
#include <linux/minmax.h>
#include <stdlib.h>

#include "sim/ideal.h"

#define HIR_SHARE		100
#define STACK_PER_FRAME		2

/* A ghost is an HIR page that is on the stack but not resident. */
enum lirs_status { UNKNOWN, LIR, RESIDENT_HIR, GHOST };

struct lirs_page {
	struct list_head stack_link;
	struct list_head queue_link;	/* on the queue or among the ghosts, by its status */
	enum lirs_status status;
	bool on_stack;
};

/* Each list has its oldest page first. */
struct lirs {
	struct list_head stack, queue, ghosts;
	size_t stack_length, lir_count;
	struct lirs_page pages[];
};

static void *lirs_create(const struct ideal *ideal)
{
	struct lirs *lirs = calloc(1, sizeof(*lirs) + ideal->trace->pages * sizeof(*lirs->pages));

	if (!lirs)
		return NULL;
	INIT_LIST_HEAD(&lirs->stack);
	INIT_LIST_HEAD(&lirs->queue);
	INIT_LIST_HEAD(&lirs->ghosts);
	return lirs;
}

static void set_status(struct lirs *lirs, struct lirs_page *page, enum lirs_status status)
{
	if (page->status == LIR)
		lirs->lir_count--;
	else if (page->status != UNKNOWN)
		list_del(&page->queue_link);

	page->status = status;
	if (status == LIR)
		lirs->lir_count++;
	else if (status != UNKNOWN)
		list_add_tail(&page->queue_link, status == GHOST ? &lirs->ghosts : &lirs->queue);
}

static void take_off_stack(struct lirs *lirs, struct lirs_page *page)
{
	list_del(&page->stack_link);
	lirs->stack_length--;
	page->on_stack = false;
	if (page->status == GHOST)
		set_status(lirs, page, UNKNOWN);
}

static struct lirs_page *stack_bottom(struct lirs *lirs)
{
	return list_first_entry(&lirs->stack, struct lirs_page, stack_link);
}

static struct lirs_page *first_queued(struct list_head *list)
{
	return list_first_entry(list, struct lirs_page, queue_link);
}

static void prune_stack(struct lirs *lirs)
{
	while (lirs->stack_length && stack_bottom(lirs)->status != LIR)
		take_off_stack(lirs, stack_bottom(lirs));
}

static size_t lir_frames(const struct ideal *ideal)
{
	return ideal->quota - max(ideal->quota / HIR_SHARE, 1);
}

static void demote_excess(struct ideal *ideal)
{
	struct lirs *lirs = ideal->state;

	while (lirs->lir_count > lir_frames(ideal)) {
		set_status(lirs, stack_bottom(lirs), RESIDENT_HIR);
		prune_stack(lirs);
	}
}

static uint32_t lirs_evict(struct ideal *ideal)
{
	struct lirs *lirs = ideal->state;
	struct lirs_page *victim;

	/* The quota may have fallen since the last use. */
	demote_excess(ideal);
	victim = first_queued(&lirs->queue);
	set_status(lirs, victim, victim->on_stack ? GHOST : UNKNOWN);
	return victim - lirs->pages;
}

static void lirs_use(struct ideal *ideal, uint32_t id, size_t position)
{
	struct lirs *lirs = ideal->state;
	struct lirs_page *page = &lirs->pages[id];
	bool is_lir = page->on_stack || lirs->lir_count < lir_frames(ideal);

	set_status(lirs, page, is_lir ? LIR : RESIDENT_HIR);
	if (page->on_stack)
		take_off_stack(lirs, page);
	list_add_tail(&page->stack_link, &lirs->stack);
	lirs->stack_length++;
	page->on_stack = true;

	prune_stack(lirs);
	demote_excess(ideal);
	while (lirs->stack_length > STACK_PER_FRAME * ideal->quota)
		take_off_stack(lirs, first_queued(&lirs->ghosts));
}

const struct ideal_policy ideal_lirs = {
	.name		= "lirs",
	.summary	= "a page whose last two uses were far apart, or that was used once",
	.create		= lirs_create,
	.evict		= lirs_evict,
	.use		= lirs_use,
};
