// SPDX-License-Identifier: GPL-2.0
#include "reclaim/copies.h"
#include "reclaim/writeout.h"
#include "store/overflow.h"

/* A search that finds no copy to drop visits every region, which is too slow for each page. */
#define MAKE_ROOM_PAUSE_MS	1000

static enum vmp_status write_after_making_room(struct vmp_region *region, const void *page,
					       struct vmp_budget *budget, struct vmp_copy *copy)
{
	static atomic64_t all_due_ms;
	struct vmp_service *service = vmp_copies_in_the_way_of(region);
	atomic64_t *due_ms = service ? &service->make_room_at_ms : &all_due_ms;
	enum vmp_status status = VMP_STORE_FULL;
	unsigned long dropped = 0;

	if (vmp_wall_ms() < atomic64_read(due_ms))
		return status;
	while (status == VMP_STORE_FULL && vmp_copies_make_room(service, &dropped)) {
		budget->full = false;
		status = vmp_store_write(vmp_region_store(region), copy, page, budget);
	}
	if (status)
		atomic64_set(due_ms, vmp_wall_ms() + MAKE_ROOM_PAUSE_MS);
	return status;
}

static const char *limit_to_raise(const struct vmp_region *region, enum vmp_status cause)
{
	if (cause == VMP_STORE_FULL && vmp_budget_is_capped(&region->account))
		return "its store cap or its ram";
	return cause == VMP_STORE_FULL ? "store_size" : "its cgroup's limit";
}

static enum vmp_status write_to_overflow(struct vmp_region *region, const void *page,
					 struct vmp_budget *budget, struct vmp_copy *copy,
					 enum vmp_status cause)
{
	if (budget->overflow_failed ||
	    vmp_store_write_overflow(vmp_region_store(region), copy, page, budget->forces_charge)) {
		budget->overflow_failed = true;
		return VMP_NO_MEMORY;
	}
	if (atomic_long_inc_return(&region->service->pages_overflowed) == 1)
		pr_warn_ratelimited("region %llu overflows into ordinary memory; raise %s\n",
				    region->id, limit_to_raise(region, cause));
	return VMP_OK;
}

enum vmp_status vmp_writeout_in_scope(struct vmp_region *region, const void *page,
				      struct vmp_budget *budget, struct vmp_copy *copy)
{
	bool was_full = budget->full;
	enum vmp_status status;

	if (budget->overflow_only)
		return write_to_overflow(region, page, budget, copy, VMP_NO_MEMORY);
	status = vmp_store_write(vmp_region_store(region), copy, page, budget);
	if (!status || !vmp_budget_may_overflow(budget, &region->account))
		return status;
	if (status == VMP_STORE_FULL && !was_full)
		status = write_after_making_room(region, page, budget, copy);
	return status ? write_to_overflow(region, page, budget, copy, status) : VMP_OK;
}

enum vmp_status vmp_writeout(struct vmp_region *region, const void *page,
			     struct vmp_budget *budget, struct vmp_copy *copy)
{
	struct vmp_charge_scope scope = vmp_region_begin_charging(region);
	enum vmp_status status = vmp_writeout_in_scope(region, page, budget, copy);

	vmp_charge_scope_end(scope);
	return status;
}

bool vmp_writeout_wait_for_memory(struct vmp_region *region)
{
	struct vmp_charge_scope scope = vmp_region_begin_charging(region);
	bool found = vmp_overflow_wait_for_memory();

	vmp_charge_scope_end(scope);
	return found;
}
