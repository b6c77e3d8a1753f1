// SPDX-License-Identifier: GPL-2.0
#include <linux/pagemap.h>

#include "base/mlock_drain.h"
#include "reclaim/receipts.h"

#define FIRST_INDEX	(VMPOLICY_MAX_BYTES >> PAGE_SHIFT)
/* With __GFP_WRITE, a page in the place of a reclaimed one does not count as a refault. */
#define GFP_RECEIPT	(GFP_NOWAIT | __GFP_NOWARN | __GFP_WRITE)

static struct address_space *mapping_of(const struct vmp_region *region)
{
	return region->shared->futex_inode->i_mapping;
}

unsigned long vmp_receipts_unclaimed(const struct vmp_region *region)
{
	return READ_ONCE(mapping_of(region)->nrpages);
}

/* The page is never up to date, so its contents do not matter. */
static bool add_receipt(struct address_space *mapping, pgoff_t *index)
{
	struct folio *folio = folio_alloc(GFP_RECEIPT | __GFP_MOVABLE | __GFP_NOMEMALLOC, 0);
	int err;

	if (!folio)
		return false;
	rcu_read_lock();
	*index = page_cache_next_miss(mapping, *index, ULONG_MAX);
	rcu_read_unlock();
	err = filemap_add_folio(mapping, folio, *index, GFP_RECEIPT);
	if (!err)
		folio_unlock(folio);
	folio_put(folio);
	return !err || err == -EEXIST;
}

void vmp_receipts_issue(struct vmp_region *region, unsigned long count)
{
	struct vmp_charge_scope scope = vmp_region_begin_charging(region);
	pgoff_t index = FIRST_INDEX;

	while (count-- && add_receipt(mapping_of(region), &index))
		;
	vmp_charge_scope_end(scope);
	/* Reclaim on another CPU would not find those that are still in this one's batch. */
	vmp_drain_local_batches();
}

void vmp_receipts_cancel(struct vmp_region *region)
{
	invalidate_mapping_pages(mapping_of(region), FIRST_INDEX, ULONG_MAX);
}
