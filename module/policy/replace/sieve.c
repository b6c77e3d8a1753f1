// SPDX-License-Identifier: GPL-2.0
/*
 * SIEVE, by Zhang, Yang, Yue, Vigfusson and Rashmi (NSDI 2024).
 *
 * Pages stay in order of arrival. A hand moves from the oldest towards the
 * newest, clears reference bits, and takes the first page whose bit was clear.
 * CLOCK puts each new page just behind its hand. Here new pages lie ahead of the
 * hand, so those that are used once leave quickly, and the survivors behind it
 * are not looked at again until it wraps.
 *
 * In SIEVE a page arrives unvisited, but the access that faults it in sets its
 * bit. So the bit is cleared when the page leaves the protected newest pages,
 * and any use before then goes uncounted.
 */
#include "policy/replace/parts/newest.h"
#include "policy/replace/table.h"

struct sieve {
	struct vmp_queue newest;
	struct list_head pages;
	struct list_head *hand;	/* the next page to test, or &pages to start from the oldest */
};

static void sieve_init(struct vmp_set *set)
{
	struct sieve *sieve = set->state;

	vmp_queue_init(&sieve->newest);
	INIT_LIST_HEAD(&sieve->pages);
	sieve->hand = &sieve->pages;
}

static void add_unvisited(struct vmp_set *set, struct vmp_page *page)
{
	struct sieve *sieve = set->state;

	set->host->test_and_clear_referenced(set, page);
	page->queue = 0;
	list_add_tail(&page->link, &sieve->pages);
}

static void sieve_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history)
{
	struct sieve *sieve = set->state;

	vmp_newest_add(set, &sieve->newest, page, add_unvisited);
}

static u32 sieve_remove(struct vmp_set *set, struct vmp_page *page, bool evicted)
{
	struct sieve *sieve = set->state;

	if (sieve->hand == &page->link)
		sieve->hand = page->link.next;
	vmp_newest_remove(&sieve->newest, page);
	return 0;
}

static struct vmp_page *page_under_hand(struct sieve *sieve)
{
	if (sieve->hand == &sieve->pages)
		sieve->hand = sieve->pages.next;
	return list_entry(sieve->hand, struct vmp_page, link);
}

static struct vmp_page *sieve_victim(struct vmp_set *set)
{
	struct sieve *sieve = set->state;

	vmp_newest_prepare(set, &sieve->newest, add_unvisited);

	/* The hand stops after one lap: other threads may set bits as fast as it clears them. */
	for (unsigned long left = set->count - sieve->newest.count; left; left--) {
		if (!set->host->test_and_clear_referenced(set, page_under_hand(sieve)))
			break;
		sieve->hand = sieve->hand->next;
	}
	return page_under_hand(sieve);
}

const struct vmp_policy vmp_sieve = {
	.name		= "sieve",
	.summary	= "the first unreferenced page under a hand that moves from old to new",
	.state_size	= sizeof(struct sieve),
	.init		= sieve_init,
	.insert		= sieve_insert,
	.remove		= sieve_remove,
	.victim		= sieve_victim,
};
