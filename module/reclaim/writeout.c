// SPDX-License-Identifier: GPL-2.0
#include <linux/memcontrol.h>

#include "reclaim/copies.h"
#include "reclaim/writeout.h"
#include "store/overflow.h"

/* Making room visits every region and compacts the store, which is too slow for each page. */
#define MAKE_ROOM_PERIOD_MS	1000

static bool is_time_to_make_room(void)
{
	static atomic64_t next_ms;
	s64 due = atomic64_read(&next_ms), now = vmp_wall_ms();

	return now >= due && atomic64_try_cmpxchg(&next_ms, &due, now + MAKE_ROOM_PERIOD_MS);
}

static enum vmp_status write_to_overflow(struct vmp_region *region, const void *page,
					 struct vmp_budget *budget, struct vmp_copy *copy)
{
	struct mem_cgroup *memcg;
	enum vmp_status status;

	if (budget->overflow_failed)
		return VMP_NO_MEMORY;
	memcg = vmp_region_get_memcg(region);
	status = vmp_store_write_overflow(copy, page, memcg, budget->forces_charge);
	mem_cgroup_put(memcg);

	if (status)
		budget->overflow_failed = true;
	else if (atomic_long_inc_return(&region->service->pages_overflowed) == 1)
		pr_warn_ratelimited("region %llu overflows into ordinary memory; raise %s\n",
				    region->id, vmp_budget_is_capped(&region->account) ?
				    "its store cap" : "store_size");
	return status;
}

enum vmp_status vmp_writeout(struct vmp_region *region, const void *page,
			     struct vmp_budget *budget, struct vmp_copy *copy)
{
	bool was_full = budget->full;
	enum vmp_status status = vmp_store_write(copy, page, budget);

	if (!status || !vmp_budget_may_overflow(budget, &region->account))
		return status;
	if (status == VMP_STORE_FULL && !was_full && is_time_to_make_room()) {
		vmp_copies_make_room(VMP_NEED_GROWTH);
		budget->full = false;
		if (!vmp_store_write(copy, page, budget))
			return VMP_OK;
	}
	return write_to_overflow(region, page, budget, copy);
}

bool vmp_writeout_wait_for_memory(struct vmp_region *region)
{
	struct mem_cgroup *memcg = vmp_region_get_memcg(region);
	bool found = vmp_overflow_wait_for_memory(memcg);

	mem_cgroup_put(memcg);
	return found;
}
