// SPDX-License-Identifier: GPL-2.0
/* The life of a region. */
#include <linux/capability.h>
#include <linux/rculist.h>
#include <linux/sched/signal.h>

#include "base/trace.h"
#include "control/balance.h"
#include "control/suspend.h"
#include "control/tick.h"
#include "core/policy_host.h"
#include "core/pool.h"
#include "core/region.h"
#include "core/vtime.h"
#include "reclaim/daemon.h"
#include "vma/range.h"

DEFINE_MUTEX(vmp_regions_lock);
LIST_HEAD(vmp_regions);
unsigned int vmp_region_count;

static u64 last_id;

static void init_region(struct vmp_region *region)
{
	region->owner = get_current_cred();
	refcount_set(&region->users, 1);
	init_rwsem(&region->borrowed);
	mutex_init(&region->lock);
	init_waitqueue_head(&region->wait);
	VMP_INIT_WORK(&region->tick, vmp_tick_work);
	VMP_INIT_WORK(&region->daemon, vmp_daemon_work);
	INIT_LIST_HEAD(&region->spaces);
	INIT_LIST_HEAD(&region->buffer.frames);
	INIT_LIST_HEAD(&region->rejected.frames);
	INIT_LIST_HEAD(&region->ahead.frames);
	INIT_LIST_HEAD(&region->pinned.frames);
	INIT_LIST_HEAD(&region->locked.frames);
	INIT_LIST_HEAD(&region->in_io.frames);
	INIT_LIST_HEAD(&region->to_clean);
	INIT_LIST_HEAD(&region->copies);
	get_task_comm(region->comm, current);
	vmp_load_history_init(&region->load_history, vmp_wall_ms(), vmp_param(turn_ms));
	region->settings = (struct vmp_settings){
		.tau_ms = VMPOLICY_INHERIT,
		.batch = VMPOLICY_INHERIT,
		.prefetch = VMPOLICY_INHERIT,
	};
}

static void free_region(struct vmp_region *region)
{
	vmp_space_destroy(&region->shared);
	vmp_cpu_clock_destroy(&region->clock.cpu);
	kvfree(region->set.state);
	free_cpumask_var(region->stale_cpus);
	put_pid(region->pid);
	put_cred(region->owner);
	kfree_rcu(region, rcu);
}

static bool has_room_for(const struct cred *owner)
{
	unsigned int most = vmp_param(max_regions), share = DIV_ROUND_UP(most, 4), owned = 0;
	const struct vmp_region *region;

	if (vmp_region_count >= most)
		return false;
	if (vmp_region_count < share)
		return true;
	list_for_each_entry(region, &vmp_regions, node)
		owned += uid_eq(region->owner->euid, owner->euid);
	return owned < share || capable(CAP_SYS_RESOURCE);
}

bool vmp_region_minimum_fits(const struct vmp_region *region, unsigned long minimum)
{
	const struct vmp_region *other;

	lockdep_assert_held(&vmp_regions_lock);
	list_for_each_entry(other, &vmp_regions, node)
		minimum += other == region ? 0 : other->settings.minimum;
	return minimum <= vmp_pool_size() / 2;
}

static int register_region(struct vmp_region *region)
{
	int err = 0;

	mutex_lock(&vmp_regions_lock);
	if (has_room_for(region->owner)) {
		region->id = ++last_id;
		region->origin = region->origin ?: region->id;
		if (region->settings.minimum &&
		    !vmp_region_minimum_fits(region, region->settings.minimum))
			region->settings.minimum = 0;
		region->quota = vmp_balance_first_quota(region);
		list_add_tail_rcu(&region->node, &vmp_regions);
		WRITE_ONCE(vmp_region_count, vmp_region_count + 1);
	} else {
		pr_warn_ratelimited("too many regions; raise max_regions\n");
		err = -ENOSPC;
	}
	mutex_unlock(&vmp_regions_lock);
	return err;
}

struct vmp_region *vmp_region_create(struct vmp_region *parent)
{
	const struct vmp_policy *policy = vmp_policies[vmp_param(policy)];
	struct vmp_region *region = kzalloc(sizeof(*region), GFP_KERNEL_ACCOUNT);
	int err = -ENOMEM;

	if (!region)
		return ERR_PTR(-ENOMEM);
	init_region(region);
	if (parent) {
		mutex_lock(&parent->lock);
		region->origin = parent->origin;
		region->settings = parent->settings;
		region->set.now = parent->set.now;
		policy = parent->set.policy;
		mutex_unlock(&parent->lock);
	} else {
		region->pid = get_pid(task_tgid(current));
	}
	vmp_clock_init(region);

	if (zalloc_cpumask_var(&region->stale_cpus, GFP_KERNEL))
		err = vmp_space_init(&region->shared, region) ?:
		      vmp_policy_switch(region, policy) ?: register_region(region);
	if (err) {
		free_region(region);
		return ERR_PTR(err);
	}
	return region;
}

struct vmp_region *vmp_region_get_from(u64 id)
{
	struct vmp_region *region, *found = NULL;

	rcu_read_lock();
	list_for_each_entry_rcu(region, &vmp_regions, node) {
		if (region->id >= id && refcount_inc_not_zero(&region->users)) {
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

	/* A borrowed region is still on the list, so its link is good. */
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

void vmp_region_put(struct vmp_region *region)
{
	might_sleep();
	if (!refcount_dec_and_test(&region->users))
		return;

	/* First stop all who could queue the work: borrowers, then the balancer. */
	down_write(&region->borrowed);
	up_write(&region->borrowed);
	mutex_lock(&vmp_regions_lock);
	list_del_rcu(&region->node);
	WRITE_ONCE(vmp_region_count, vmp_region_count - 1);
	mutex_unlock(&vmp_regions_lock);
	/* A tick may wake the daemon, but not the other way round. */
	vmp_work_cancel_sync(&region->tick);
	vmp_work_cancel_sync(&region->daemon);

	vmp_range_discard(&region->shared, 0, VMP_LAST_INDEX);
	vmp_suspend_release(region);
	WARN_ON(region->resident || region->touched || region->store_bytes);
	free_region(region);
}

void vmp_region_set_quota(struct vmp_region *region, unsigned long quota)
{
	unsigned long old = xchg(&region->quota, quota);

	if (quota != old)
		trace_vmpolicy_resize(region, old, quota);
}

void vmp_region_name_after_current(struct vmp_region *region)
{
	lockdep_assert_held(&region->lock);
	put_pid(region->pid);
	region->pid = get_pid(task_tgid(current));
	get_task_comm(region->comm, current->group_leader);
}
