// SPDX-License-Identifier: GPL-2.0
#include <linux/swap.h>

#include "base/counters.h"
#include "core/budget.h"
#include "reclaim/orphans.h"
#include "reclaim/reclaim.h"
#include "reclaim/shrinker.h"
#include "reclaim/target.h"

static struct shrinker *shrinker;

/*
 * Shrinkers also run during the ordinary turnover of the page cache, which must
 * not take working sets. They are given up only when an OOM kill is near.
 */
static bool is_near_oom(void)
{
	return si_mem_available() < totalram_pages() / 32;
}

unsigned long vmp_shrinker_count(const struct vmp_region *region, bool working_set)
{
	const struct vmp_service *service = region->service;
	unsigned int regions = max(refcount_read(&service->users), 1U);

	/* Any region can evict its service's orphans, so each counts its share of them. */
	return vmp_target_reclaimable(region, working_set) +
	       DIV_ROUND_UP(READ_ONCE(service->orphan_count), regions);
}

unsigned long vmp_shrinker_evict(struct vmp_region *region, unsigned long count,
				 struct vmp_budget *budget)
{
	unsigned long freed;

	/* Without swap, a page takes as much RAM in overflow as in its frame. */
	mutex_lock(&region->lock);
	budget->store_only = !vmp_memcg_can_swap(region->memcg);
	mutex_unlock(&region->lock);
	freed = vmp_orphans_evict(region, count, budget);

	mutex_lock(&region->lock);
	if (!region->lists.rejected.count || vmp_budget_has_room(budget, &region->account))
		freed += vmp_reclaim_to_pool(region, count - freed,
					     vmp_account_minimum(&region->account), budget);
	mutex_unlock(&region->lock);
	vmp_count_add(VMP_SHRINKER_PAGES, freed);
	return freed;
}

static unsigned long count_frames(struct shrinker *unused, struct shrink_control *control)
{
	const struct vmp_region *region;
	unsigned long frames = 0;
	bool near_oom;

	/* The caller may hold a lock that writing to overflow needs. */
	if (!(control->gfp_mask & __GFP_FS))
		return 0;

	near_oom = is_near_oom();
	rcu_read_lock();
	list_for_each_entry_rcu(region, &vmp_regions, node)
		frames += vmp_shrinker_count(region, near_oom);
	rcu_read_unlock();
	return frames;
}

static unsigned long shrink_regions(unsigned long wanted, bool near_oom)
{
	struct vmp_region *region = NULL;
	unsigned long freed = 0, gain = 0;

	while (freed < wanted && (region = vmp_region_borrow_next(region))) {
		struct vmp_budget budget = vmp_budget_for(&region->account, VMP_NEED_GROWTH);
		unsigned long pages = min(vmp_shrinker_count(region, near_oom), wanted - freed);

		if (!pages)
			continue;
		freed += vmp_shrinker_evict(region, pages, &budget);
		gain += budget.gain;
	}
	if (region)
		vmp_region_give_back(region);
	mm_account_reclaimed_pages(gain >> PAGE_SHIFT);
	return freed;
}

static unsigned long scan_frames(struct shrinker *unused, struct shrink_control *control)
{
	unsigned long freed;

	if (!(control->gfp_mask & __GFP_FS))
		return SHRINK_STOP;
	freed = shrink_regions(control->nr_to_scan, false);
	if (!freed && is_near_oom())
		freed = shrink_regions(control->nr_to_scan, true);
	return freed ?: SHRINK_STOP;
}

int vmp_shrinker_init(void)
{
	static const struct shrinker model = {
		.count_objects = count_frames,
		.scan_objects = scan_frames,
		/* A page comes back without I/O, so it is cheap to recreate. */
		.seeks = 1,
	};

	shrinker = vmp_shrinker_create(&model, KBUILD_MODNAME);
	return shrinker ? 0 : -ENOMEM;
}

void vmp_shrinker_exit(void)
{
	shrinker_free(shrinker);
}
