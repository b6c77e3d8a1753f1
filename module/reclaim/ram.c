// SPDX-License-Identifier: GPL-2.0
#include "core/budget.h"
#include "reclaim/orphans.h"
#include "reclaim/ram.h"
#include "reclaim/spill.h"
#include "reclaim/target.h"

static bool spill_some_pages(const struct vmp_service *service)
{
	struct vmp_region *region = NULL;
	unsigned long moved = 0;

	while (!moved && (region = vmp_region_borrow_next(region)))
		if (region->service == service && vmp_account_overflows(&region->account))
			moved = vmp_spill(region, VMP_MAX_BATCH);
	if (region)
		vmp_region_give_back(region);
	return moved;
}

/* Storing a page never takes the store past its limit, but metadata and a lower budget do. */
static bool store_is_far_past_limit(const struct vmp_store *store)
{
	return vmp_store_is_past_limit(store, -READ_ONCE(store->limit) / 32) &&
	       atomic_long_read(&store->packer.pages);
}

bool vmp_ram_trim(struct vmp_region *region)
{
	struct vmp_budget budget = vmp_budget_for(&region->account, VMP_NEED_GROWTH);
	struct vmp_service *service = region->service;
	struct vmp_region *target;

	if (!vmp_service_is_past_ram(region->service))
		return false;
	if (vmp_orphans_evict(region, 1, &budget))
		return true;
	if (store_is_far_past_limit(&service->store) && spill_some_pages(service))
		return true;

	target = vmp_target_select_any(service);
	if (!target)
		return false;
	budget = vmp_budget_for(&target->account, VMP_NEED_GROWTH);
	return vmp_target_shrink(target, &budget);
}
