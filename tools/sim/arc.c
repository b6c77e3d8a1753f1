// SPDX-License-Identifier: GPL-2.0
/*
 * Implements ARC, by Megiddo and Modha (FAST 2003), with their names for the lists.
 *
 * T1 has the resident pages that were used once, and T2 those that were used again. B1 and B2
 * remember the pages that each has evicted. All four are in LRU order. A fault on a page of B1
 * raises the target for the length of T1, and one on a page of B2 lowers it.
 *
 * The paper trims B1 and B2 before it evicts. Here that comes after the new page has been added,
 * which drops the same pages and also copes with a quota that changes.
 */
#include <linux/list.h>
#include <linux/minmax.h>
#include <stdlib.h>

#include "sim/ideal.h"

enum arc_list { UNKNOWN, T1, T2, B1, B2, NR_LISTS };

struct arc_page {
	struct list_head link;
	enum arc_list list;
};

struct arc {
	struct list_head lists[NR_LISTS];	/* the least recently used page comes first */
	size_t length[NR_LISTS];
	double target;				/* the paper's p */
	bool fault_in_b2;			/* true until that fault's page is resident */
	struct arc_page pages[];
};

static void *arc_create(const struct ideal *ideal)
{
	struct arc *arc = calloc(1, sizeof(*arc) + ideal->trace->pages * sizeof(*arc->pages));

	for (int list = T1; arc && list < NR_LISTS; list++)
		INIT_LIST_HEAD(&arc->lists[list]);
	return arc;
}

static void move_page(struct arc *arc, struct arc_page *page, enum arc_list to)
{
	if (page->list != UNKNOWN) {
		list_del(&page->link);
		arc->length[page->list]--;
	}
	page->list = to;
	if (to != UNKNOWN) {
		list_add_tail(&page->link, &arc->lists[to]);
		arc->length[to]++;
	}
}

static uint32_t move_oldest(struct arc *arc, enum arc_list from, enum arc_list to)
{
	struct arc_page *page = list_first_entry(&arc->lists[from], struct arc_page, link);

	move_page(arc, page, to);
	return page - arc->pages;
}

static void arc_fault(struct ideal *ideal, uint32_t page)
{
	struct arc *arc = ideal->state;
	enum arc_list list = arc->pages[page].list;
	double b1 = arc->length[B1], b2 = arc->length[B2];

	if (list == B1)
		arc->target += max(b2 / b1, 1);
	else if (list == B2)
		arc->target -= max(b1 / b2, 1);
	arc->target = clamp(arc->target, 0, ideal->quota);
	arc->fault_in_b2 = list == B2;
}

static uint32_t arc_evict(struct ideal *ideal)
{
	struct arc *arc = ideal->state;
	size_t t1 = arc->length[T1];
	bool too_long = t1 > arc->target || (t1 == arc->target && arc->fault_in_b2);

	if (!arc->length[T2] || (t1 && too_long))
		return move_oldest(arc, T1, B1);
	return move_oldest(arc, T2, B2);
}

static void arc_use(struct ideal *ideal, uint32_t page, size_t position)
{
	struct arc *arc = ideal->state;
	const size_t *length = arc->length;

	move_page(arc, &arc->pages[page], arc->pages[page].list == UNKNOWN ? T1 : T2);
	arc->fault_in_b2 = false;

	while (length[T1] + length[B1] > ideal->quota)
		move_oldest(arc, B1, UNKNOWN);
	while (length[T1] + length[B1] + length[T2] + length[B2] > 2 * ideal->quota)
		move_oldest(arc, B2, UNKNOWN);
}

const struct ideal_policy ideal_arc = {
	.name		= "arc",
	.summary	= "LRU among pages used once or among the rest, as refaults advise",
	.create		= arc_create,
	.fault		= arc_fault,
	.evict		= arc_evict,
	.use		= arc_use,
};
