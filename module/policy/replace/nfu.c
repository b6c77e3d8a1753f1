// SPDX-License-Identifier: GPL-2.0
/* Not frequently used. page->value counts the ticks that found the page referenced. */
#include <linux/bitops.h>
#include <linux/limits.h>

#include "policy/replace/parts/buckets.h"
#include "policy/replace/parts/newest.h"
#include "policy/replace/table.h"

#define EXACT_BITS	7

struct nfu {
	struct vmp_queue newest;
	struct vmp_buckets buckets;
};

/* Counts under 128 have a bucket each. Larger ones have four buckets for each doubling. */
static unsigned int bucket_of(u32 count)
{
	unsigned int bits = fls(count);

	if (bits <= EXACT_BITS)
		return count;
	return (1 << EXACT_BITS) + 4 * (bits - EXACT_BITS - 1) + (count >> (bits - 3) & 3);
}

static void nfu_init(struct vmp_set *set)
{
	struct nfu *nfu = set->state;

	vmp_queue_init(&nfu->newest);
	vmp_buckets_init(&nfu->buckets);
}

static void add_to_bucket(struct vmp_set *set, struct vmp_page *page)
{
	struct nfu *nfu = set->state;

	page->queue = 0;
	vmp_buckets_add(&nfu->buckets, page, bucket_of(page->value));
}

static void nfu_insert(struct vmp_set *set, struct vmp_page *page, struct vmp_history history)
{
	struct nfu *nfu = set->state;

	page->value = 0;
	vmp_newest_add(set, &nfu->newest, page, add_to_bucket);
}

static u32 nfu_remove(struct vmp_set *set, struct vmp_page *page, bool evicted)
{
	struct nfu *nfu = set->state;

	vmp_newest_remove(&nfu->newest, page);
	return 0;
}

static void nfu_sampled(struct vmp_set *set, struct vmp_page *page, bool referenced)
{
	struct nfu *nfu = set->state;

	if (!referenced || page->value == U32_MAX)
		return;
	page->value++;
	if (page->queue != VMP_AMONG_NEWEST)
		vmp_buckets_move(&nfu->buckets, page, bucket_of(page->value));
}

static struct vmp_page *nfu_victim(struct vmp_set *set)
{
	struct nfu *nfu = set->state;

	vmp_newest_prepare(set, &nfu->newest, add_to_bucket);
	return vmp_buckets_first(&nfu->buckets);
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
