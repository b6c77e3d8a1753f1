// SPDX-License-Identifier: GPL-2.0
/* Last in, first out: the victim is the newest page that newest.h does not protect. */
#include "policy/replace/parts/newest.h"
#include "policy/replace/table.h"

struct lifo {
	struct vmp_queue newest;
	struct list_head stack;
};

static void lifo_init(struct vmp_set *set)
{
	struct lifo *lifo = set->state;

	vmp_queue_init(&lifo->newest);
	INIT_LIST_HEAD(&lifo->stack);
}

static void push_on_stack(struct vmp_set *set, struct vmp_page *page)
{
	struct lifo *lifo = set->state;

	page->queue = 0;
	list_add(&page->link, &lifo->stack);
}

static void lifo_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history)
{
	struct lifo *lifo = set->state;

	vmp_newest_add(set, &lifo->newest, page, push_on_stack);
}

static u32 lifo_remove(struct vmp_set *set, struct vmp_page *page, bool evicted)
{
	struct lifo *lifo = set->state;

	vmp_newest_remove(&lifo->newest, page);
	return 0;
}

static struct vmp_page *lifo_victim(struct vmp_set *set)
{
	struct lifo *lifo = set->state;

	vmp_newest_prepare(set, &lifo->newest, push_on_stack);
	return vmp_first_page(&lifo->stack);
}

const struct vmp_policy vmp_lifo = {
	.name		= "lifo",
	.summary	= "the page that came in last",
	.state_size	= sizeof(struct lifo),
	.init		= lifo_init,
	.insert		= lifo_insert,
	.remove		= lifo_remove,
	.victim		= lifo_victim,
};
