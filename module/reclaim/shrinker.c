// SPDX-License-Identifier: GPL-2.0
#include <linux/swap.h>

#include "base/counters.h"
#include "core/budget.h"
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

static unsigned long count_frames(struct shrinker *unused, struct shrink_control *control)
{
	const struct vmp_region *region;
	unsigned long frames = 0;
	bool near_oom;

	/* The allocation may be the module's own, under a lock that reclaim needs. */
	if (!(control->gfp_mask & __GFP_FS))
		return 0;

	near_oom = is_near_oom();
	rcu_read_lock();
	list_for_each_entry_rcu(region, &vmp_regions, node)
		frames += vmp_target_reclaimable(region, near_oom);
	rcu_read_unlock();
	return frames;
}

static unsigned long shrink_regions(unsigned long wanted, bool near_oom)
{
	struct vmp_region *region = NULL;
	unsigned long freed = 0;

	while (freed < wanted && (region = vmp_region_borrow_next(region))) {
		struct vmp_budget budget = vmp_budget_for(&region->account, VMP_NEED_GROWTH);
		unsigned long floor = vmp_account_minimum(&region->account);
		unsigned long spare = vmp_target_reclaimable(region, near_oom);

		if (!spare)
			continue;
		/* Without swap, a page takes as much RAM in overflow as in its frame. */
		budget.store_only = get_nr_swap_pages() <= 0;
		mutex_lock(&region->lock);
		if (!region->lists.rejected.count || vmp_budget_has_room(&budget, &region->account))
			freed += vmp_reclaim_to_pool(region, min(spare, wanted - freed), floor,
						     &budget);
		mutex_unlock(&region->lock);
	}
	if (region)
		vmp_region_give_back(region);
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
	vmp_count_add(VMP_SHRINKER_PAGES, freed);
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

	shrinker = vmp_shrinker_create(&model);
	return shrinker ? 0 : -ENOMEM;
}

void vmp_shrinker_exit(void)
{
	shrinker_free(shrinker);
}
