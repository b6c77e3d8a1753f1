// SPDX-License-Identifier: GPL-2.0
/*
 * Random replacement evicts any page with equal probability. Finding the Nth page
 * would take an array, and policies do not allocate, so the pages form a complete
 * binary tree instead. page->value is a page's number, from 1, and its bits below
 * the highest give the path from the root. The two pointers of page->link are the
 * page's children.
 */
#include <linux/bitops.h>

#include "policy/replace/table.h"

struct random {
	struct list_head *root;
	u64 seed;
};

static struct list_head **slot_of(struct random *random, u32 number)
{
	struct list_head **slot = &random->root;
	int bit;

	for (bit = fls(number) - 2; bit >= 0; bit--)
		slot = number >> bit & 1 ? &(*slot)->next : &(*slot)->prev;
	return slot;
}

static struct vmp_page *page_at(struct random *random, u32 number)
{
	return list_entry(*slot_of(random, number), struct vmp_page, link);
}

/* The seed is fixed, so that a run can be repeated. */
static void random_init(struct vmp_set *set)
{
	struct random *random = set->state;

	random->seed = 1;
}

static void random_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history)
{
	page->value = set->count + 1;
	*slot_of(set->state, page->value) = &page->link;
}

static u32 random_remove(struct vmp_set *set, struct vmp_page *page, bool evicted)
{
	struct vmp_page *last = page_at(set->state, set->count);

	last->value = page->value;
	last->link = page->link;
	*slot_of(set->state, last->value) = &last->link;
	return 0;
}

static struct vmp_page *random_victim(struct vmp_set *set)
{
	struct random *random = set->state;

	/* This is Knuth's linear congruential generator, whose high bits are the most random. */
	random->seed = random->seed * 6364136223846793005ULL + 1442695040888963407ULL;
	return page_at(random, 1 + ((random->seed >> 32) * set->count >> 32));
}

const struct vmp_policy vmp_random = {
	.name		= "random",
	.summary	= "any page, with equal chances",
	.state_size	= sizeof(struct random),
	.init		= random_init,
	.insert		= random_insert,
	.remove		= random_remove,
	.victim		= random_victim,
};
