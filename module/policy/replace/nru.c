// SPDX-License-Identifier: GPL-2.0
/*
 * Not recently used. The referenced and dirty bits put each page in one of four
 * classes, and the victim is from the lowest. Every tick clears the referenced bits.
 *
 * Between ticks a page's class only rises. So a page stays on the list of the class
 * in which it was last seen, and is tested again when it would be the victim.
 */
#include "policy/replace/parts/newest.h"
#include "policy/replace/table.h"

#define DIRTY		1
#define REFERENCED	2
#define CLASSES		4

struct nru {
	struct vmp_queue newest;
	struct list_head classes[CLASSES];
};

static void nru_init(struct vmp_set *set)
{
	struct nru *nru = set->state;
	unsigned int class;

	vmp_queue_init(&nru->newest);
	for (class = 0; class < CLASSES; class++)
		INIT_LIST_HEAD(&nru->classes[class]);
}

/* page->value is the class in which the page was last seen. */
static void add_to_class(struct vmp_set *set, struct vmp_page *page)
{
	struct nru *nru = set->state;

	page->queue = 0;
	list_add_tail(&page->link, &nru->classes[page->value]);
}

static void reclassify(struct vmp_set *set, struct vmp_page *page, unsigned int class)
{
	page->value = class;
	if (page->queue != VMP_AMONG_NEWEST) {
		list_del(&page->link);
		add_to_class(set, page);
	}
}

static void nru_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history)
{
	struct nru *nru = set->state;

	page->value = REFERENCED;
	vmp_newest_add(set, &nru->newest, page, add_to_class);
}

static u32 nru_remove(struct vmp_set *set, struct vmp_page *page, bool evicted)
{
	struct nru *nru = set->state;

	vmp_newest_remove(&nru->newest, page);
	return 0;
}

static void nru_sampled(struct vmp_set *set, struct vmp_page *page, bool referenced)
{
	if (!referenced && !(page->value & REFERENCED))
		return;
	set->host->test_and_clear_referenced(set, page);
	reclassify(set, page, set->host->is_dirty(set, page) ? DIRTY : 0);
}

static struct vmp_page *nru_victim(struct vmp_set *set)
{
	struct nru *nru = set->state;
	unsigned int lowest = 0;

	vmp_newest_prepare(set, &nru->newest, add_to_class);
	for (;;) {
		struct vmp_page *page;
		unsigned int class;

		while (list_empty(&nru->classes[lowest]))
			lowest++;
		page = vmp_first_page(&nru->classes[lowest]);
		class = set->host->is_referenced(set, page) ? REFERENCED : 0;
		class |= set->host->is_dirty(set, page) ? DIRTY : 0;
		if (class <= lowest)
			return page;
		reclassify(set, page, class);
	}
}

const struct vmp_policy vmp_nru = {
	.name		= "nru",
	.summary	= "the lowest of four classes: unreferenced first, then clean",
	.state_size	= sizeof(struct nru),
	.init		= nru_init,
	.insert		= nru_insert,
	.remove		= nru_remove,
	.victim		= nru_victim,
	.sampled	= nru_sampled,
};
