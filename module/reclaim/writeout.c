// SPDX-License-Identifier: GPL-2.0
#include "reclaim/copies.h"
#include "reclaim/writeout.h"
#include "store/overflow.h"

/* Making room visits every region, which is too slow for each page. */
#define MAKE_ROOM_PERIOD_MS	1000

/* Returns true if it was time to drop copies. */
static bool make_room_now_and_then(struct vmp_region *region)
{
	static atomic64_t all_due_ms;
	struct vmp_service *service = vmp_copies_in_the_way_of(region);
	atomic64_t *due_ms = service ? &service->make_room_at_ms : &all_due_ms;
	s64 due = atomic64_read(due_ms), now = vmp_wall_ms();

	if (now < due || !atomic64_try_cmpxchg(due_ms, &due, now + MAKE_ROOM_PERIOD_MS))
		return false;
	vmp_copies_make_room(service);
	return true;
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

static enum vmp_status write_page(struct vmp_region *region, const void *page,
				  struct vmp_budget *budget, struct vmp_copy *copy)
{
	bool was_full = budget->full;
	enum vmp_status status;

	if (budget->overflow_only)
		return write_to_overflow(region, page, budget, copy, VMP_NO_MEMORY);
	status = vmp_store_write(vmp_region_store(region), copy, page, budget);
	if (!status || !vmp_budget_may_overflow(budget, &region->account))
		return status;
	if (status == VMP_STORE_FULL && !was_full && make_room_now_and_then(region)) {
		budget->full = false;
		if (!vmp_store_write(vmp_region_store(region), copy, page, budget))
			return VMP_OK;
	}
	return write_to_overflow(region, page, budget, copy, status);
}

enum vmp_status vmp_writeout(struct vmp_region *region, const void *page,
			     struct vmp_budget *budget, struct vmp_copy *copy)
{
	struct vmp_charge_scope scope = vmp_region_begin_charging(region);
	enum vmp_status status = write_page(region, page, budget, copy);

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
