// SPDX-License-Identifier: GPL-2.0
/* Not frequently used. page->value counts the ticks that found the page referenced. */
#include <linux/bitops.h>
#include <linux/limits.h>

#include "policy/replace/buckets.h"
#include "policy/replace/newest.h"
#include "policy/replace/table.h"

#define EXACT_BITS	7

struct nfu {
	struct vmp_queue nursery;
	struct vmp_ladder ladder;
};

/* Small counts have a rung each. Large ones have four rungs for each doubling. */
static unsigned int rung_of(u32 count)
{
	unsigned int bits = fls(count);

	if (bits <= EXACT_BITS)
		return count;
	return (1 << EXACT_BITS) + 4 * (bits - EXACT_BITS - 1) + (count >> (bits - 3) & 3);
}

static void nfu_init(struct vmp_set *set)
{
	struct nfu *nfu = set->state;

	vmp_queue_init(&nfu->nursery);
	vmp_ladder_init(&nfu->ladder);
}

static void place(struct vmp_set *set, struct vmp_page *page)
{
	struct nfu *nfu = set->state;

	page->queue = 0;
	vmp_ladder_add(&nfu->ladder, page, rung_of(page->value));
}

static void nfu_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history)
{
	struct nfu *nfu = set->state;

	page->value = 0;
	vmp_nursery_add(set, &nfu->nursery, page, place);
}

static u32 nfu_remove(struct vmp_set *set, struct vmp_page *page, bool evicted)
{
	struct nfu *nfu = set->state;

	vmp_nursery_remove(&nfu->nursery, page);
	return 0;
}

static void nfu_sampled(struct vmp_set *set, struct vmp_page *page, bool referenced)
{
	struct nfu *nfu = set->state;

	if (!referenced || page->value == U32_MAX)
		return;
	page->value++;
	if (page->queue != VMP_IN_NURSERY)
		vmp_ladder_move(&nfu->ladder, page, rung_of(page->value));
}

static struct vmp_page *nfu_victim(struct vmp_set *set)
{
	struct nfu *nfu = set->state;

	vmp_nursery_prepare(set, &nfu->nursery, place);
	return vmp_ladder_first(&nfu->ladder);
}

const struct vmp_policy vmp_nfu = {
	.name		= "nfu",
	.summary	= "the page that the fewest ticks have found referenced",
	.state_size	= sizeof(struct nfu),
	.init		= nfu_init,
	.insert		= nfu_insert,
	.remove		= nfu_remove,
	.victim		= nfu_victim,
	.sampled	= nfu_sampled,
};
