// SPDX-License-Identifier: GPL-2.0
#include <linux/capability.h>

#include "core/region_list.h"

DEFINE_MUTEX(vmp_regions_lock);
LIST_HEAD(vmp_regions);
LIST_HEAD(vmp_services);
unsigned int vmp_region_count;

static u64 last_id;

/*
 * A fork() cannot be failed from here, and its child would die without a region.
 * The kernel's limits on processes bound these regions instead.
 */
static bool is_exempt_from_max_regions(const struct vmp_region *region)
{
	return region->origin != region->id && vmp_account_overflows(&region->account);
}

bool vmp_regions_have_room(const struct vmp_region *new)
{
	unsigned int most = vmp_param(max_regions), share = DIV_ROUND_UP(most, 4);
	unsigned int all = 0, owned = 0;
	const struct vmp_region *region;

	lockdep_assert_held(&vmp_regions_lock);
	if (vmp_region_count < share || is_exempt_from_max_regions(new))
		return true;
	list_for_each_entry(region, &vmp_regions, node) {
		if (is_exempt_from_max_regions(region))
			continue;
		all++;
		owned += uid_eq(region->owner->euid, new->owner->euid);
	}
	return all < most && (owned < share || capable(CAP_SYS_RESOURCE));
}

bool vmp_region_minimum_fits(const struct vmp_region *region, unsigned long minimum)
{
	const struct vmp_region *other;

	lockdep_assert_held(&vmp_regions_lock);
	list_for_each_entry(other, &vmp_regions, node)
		minimum += other == region ? 0 : other->account.limits.minimum;
	return minimum <= vmp_pool_size() / 2;
}

void vmp_regions_add(struct vmp_region *region)
{
	lockdep_assert_held(&vmp_regions_lock);
	region->id = ++last_id;
	region->origin = region->origin ?: region->id;
	if (list_empty(&region->service->regions))
		list_add_tail(&region->service->node, &vmp_services);
	list_add_tail(&region->sibling, &region->service->regions);
	list_add_tail_rcu(&region->node, &vmp_regions);
	WRITE_ONCE(vmp_region_count, vmp_region_count + 1);
}

static void leave_service(struct vmp_region *region)
{
	struct vmp_service *service = region->service;

	mutex_lock(&region->lock);
	vmp_events_add(&service->ended, &region->events);
	mutex_unlock(&region->lock);
	list_del(&region->sibling);
	if (list_empty(&service->regions))
		list_del(&service->node);
}

void vmp_regions_remove(struct vmp_region *region)
{
	/* No new borrower can come, since the count of references is zero. */
	down_write(&region->borrowers);
	up_write(&region->borrowers);

	mutex_lock(&vmp_regions_lock);
	leave_service(region);
	list_del_rcu(&region->node);
	WRITE_ONCE(vmp_region_count, vmp_region_count - 1);
	mutex_unlock(&vmp_regions_lock);
}

struct vmp_region *vmp_region_get_from(u64 id, u64 origin)
{
	struct vmp_region *region, *found = NULL;

	rcu_read_lock();
	list_for_each_entry_rcu(region, &vmp_regions, node) {
		if (region->id >= id && (!origin || region->origin == origin) &&
		    refcount_inc_not_zero(&region->users)) {
			found = region;
			break;
		}
	}
	rcu_read_unlock();
	return found;
}

struct vmp_region *vmp_region_borrow_next(struct vmp_region *region)
{
	struct vmp_region *next = list_prepare_entry(region, &vmp_regions, node), *found = NULL;

	/* A borrowed region stays in the list, so the walk can go on from its link. */
	rcu_read_lock();
	list_for_each_entry_continue_rcu(next, &vmp_regions, node) {
		if (vmp_region_borrow(next)) {
			found = next;
			break;
		}
	}
	rcu_read_unlock();
	if (region)
		vmp_region_give_back(region);
	return found;
}
