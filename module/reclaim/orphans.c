// SPDX-License-Identifier: GPL-2.0
#include "base/counters.h"
#include "core/cow.h"
#include "core/rmap.h"
#include "reclaim/orphans.h"
#include "reclaim/writeout.h"

/* The contents cannot change, so they are stored first, and a refusal costs nobody a PTE. */
static bool evict_orphan(struct vmp_region *region, struct vmp_cow *cow, struct vmp_budget *budget)
{
	struct folio *folio = cow->folio;
	bool dirty = cow->copy.kind == VMP_COPY_NONE, stored = !dirty;

	if (dirty && !PageHWPoison(&folio->page))
		stored = vmp_writeout(region, folio_address(folio), budget, &cow->copy) == VMP_OK;
	if (stored) {
		vmp_rmap_unmap_relatives(cow->orphaned_in, folio);
		vmp_budget_note_eviction(budget, &cow->copy, dirty);
		vmp_count(VMP_EVICTIONS);
	}
	vmp_cow_putback_orphan(region->service, cow, stored);
	return stored;
}

bool vmp_orphans_age(struct vmp_region *region)
{
	struct vmp_budget budget = vmp_budget_for(&region->account, VMP_NEED_GROWTH);
	struct vmp_cow *cow = vmp_cow_isolate_orphan(region->service, VMP_ORPHAN_AGE_MS);

	if (!cow)
		return false;
	if (!READ_ONCE(cow->referenced))
		return evict_orphan(region, cow, &budget);
	WRITE_ONCE(cow->referenced, false);
	vmp_cow_putback_orphan(region->service, cow, false);
	return true;
}

unsigned long vmp_orphans_evict(struct vmp_region *region, unsigned long count,
				struct vmp_budget *budget)
{
	unsigned long freed = 0;
	struct vmp_cow *cow;

	while (freed < count && (cow = vmp_cow_isolate_orphan(region->service, 0)) &&
	       evict_orphan(region, cow, budget))
		freed++;
	return freed;
}
