// SPDX-License-Identifier: GPL-2.0
#include <linux/list_lru.h>
#include <linux/swap.h>

#include "core/budget.h"
#include "core/region_list.h"
#include "reclaim/cgroup.h"
#include "reclaim/receipts.h"
#include "reclaim/shrinker.h"
#include "reclaim/spill.h"

/* No more is freed while the unclaimed receipts are this many, and that share of the frames. */
#define MIN_RECEIPTS	64
#define RECEIPTS_SHARE	32
/* Once the store is this many times as large as the frames, it has to make room for them. */
#define STORE_TO_FRAMES	7

static struct shrinker *shrinker;
static struct kmem_cache *item_cache;
static struct list_lru lru;

/*
 * A cgroup calls a shrinker only once an object of its own has been on that shrinker's
 * list_lru. It goes on doing so until it is told SHRINK_EMPTY, which this one never says.
 */
static bool introduce_shrinker_to_current_cgroup(void)
{
	struct list_head *item = kmem_cache_alloc_lru(item_cache, &lru, GFP_KERNEL | __GFP_NOWARN);

	if (!item)
		return false;
	INIT_LIST_HEAD(item);
	list_lru_add_obj(&lru, item);
	list_lru_del_obj(&lru, item);
	kmem_cache_free(item_cache, item);
	return true;
}

void vmp_cgroup_follow(struct vmp_region *region)
{
	struct mem_cgroup *memcg, *former;

	if (vmp_memcg_is_current(READ_ONCE(region->memcg)))
		return;
	memcg = get_mem_cgroup_from_mm(current->mm);
	former = set_active_memcg(memcg);
	/* If this fails, the next fault tries again. */
	if (introduce_shrinker_to_current_cgroup()) {
		mutex_lock(&region->lock);
		memcg = xchg(&region->memcg, memcg);
		mutex_unlock(&region->lock);
		/* The new cgroup would never claim the old one's receipts. */
		if (memcg)
			vmp_receipts_cancel(region);
	}
	set_active_memcg(former);
	mem_cgroup_put(memcg);
}

/*
 * A shrinker is not told whose limit it serves. The machine's own shortage is mostly
 * kswapd's business, and has reclaim/shrinker.c, which spares the working sets.
 */
static bool may_shrink(const struct shrink_control *control)
{
	return (control->gfp_mask & __GFP_FS) && !current_is_kswapd() &&
	       vmp_memcg_can_have_limits(control->memcg);
}

/* The kernel cannot swap the store, so a cgroup that has little else left needs overflow. */
static bool should_spill(const struct vmp_region *region, struct mem_cgroup *memcg)
{
	const struct vmp_service *service = region->service;

	return vmp_account_overflows(&region->account) && vmp_memcg_can_swap(memcg) &&
	       atomic_long_read(&service->store.packer.pages) >
	       STORE_TO_FRAMES * vmp_gauge_read(&service->frames);
}

static unsigned long reclaimable_pages(const struct vmp_region *region, struct mem_cgroup *memcg)
{
	unsigned long stored = vmp_account_store_bytes(&region->account) >> PAGE_SHIFT;

	return vmp_shrinker_count(region, true) + (should_spill(region, memcg) ? stored : 0);
}

static unsigned long count_pages(struct shrinker *unused, struct shrink_control *control)
{
	unsigned long pages = 0, receipts = 0;
	struct vmp_region *region = NULL;

	if (!may_shrink(control))
		return 0;
	while ((region = vmp_region_borrow_next(region))) {
		if (READ_ONCE(region->memcg) == control->memcg) {
			pages += reclaimable_pages(region, control->memcg);
			receipts += vmp_receipts_unclaimed(region);
		}
	}
	return receipts < max_t(unsigned long, pages / RECEIPTS_SHARE, MIN_RECEIPTS) ? pages : 0;
}

/* A small region may gain less than a page, so @gain carries the bytes that have no receipt yet. */
static unsigned long shrink_region(struct vmp_region *region, struct mem_cgroup *memcg,
				   unsigned long count, unsigned long *gain)
{
	struct vmp_budget budget = vmp_budget_for(&region->account, VMP_NEED_GROWTH);
	unsigned long spilled = should_spill(region, memcg) ? vmp_spill(region, count) : 0;

	if (spilled)
		return spilled;
	count = vmp_shrinker_evict(region, count, &budget);
	*gain += budget.gain;
	vmp_receipts_issue(region, *gain >> PAGE_SHIFT);
	*gain %= PAGE_SIZE;
	return count;
}

/* Each region gives in proportion to what it has. */
static unsigned long scan_pages(struct shrinker *unused, struct shrink_control *control)
{
	unsigned long all = count_pages(shrinker, control), freed = 0, gain = 0;
	struct vmp_region *region = NULL;

	while (all && (region = vmp_region_borrow_next(region))) {
		unsigned long share;

		if (READ_ONCE(region->memcg) != control->memcg)
			continue;
		share = reclaimable_pages(region, control->memcg) * control->nr_to_scan;
		share = DIV_ROUND_UP(share, all);
		if (share)
			freed += shrink_region(region, control->memcg, share, &gain);
	}
	return freed ?: SHRINK_STOP;
}

int vmp_cgroup_init(void)
{
	static const struct shrinker model = {
		.count_objects = count_pages,
		.scan_objects = scan_pages,
		.seeks = 1,
		.flags = SHRINKER_MEMCG_AWARE,
	};

	item_cache = kmem_cache_create("vmpolicy_lru_item", sizeof(struct list_head), 0,
				       SLAB_ACCOUNT, NULL);
	shrinker = item_cache ? vmp_shrinker_create(&model, KBUILD_MODNAME "-cgroup") : NULL;
	if (shrinker && !list_lru_init_memcg(&lru, shrinker))
		return 0;
	if (shrinker)
		shrinker_free(shrinker);
	kmem_cache_destroy(item_cache);
	return -ENOMEM;
}

void vmp_cgroup_exit(void)
{
	shrinker_free(shrinker);
	list_lru_destroy(&lru);
	kmem_cache_destroy(item_cache);
}
