// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/signal.h>

#include "base/trace.h"
#include "core/region.h"

struct vmp_region *vmp_region_alloc(struct vmp_service *service)
{
	struct vmp_region *region = kzalloc(sizeof(*region), GFP_KERNEL_ACCOUNT);

	if (!region)
		return NULL;
	region->service = service ? vmp_service_get(service) : vmp_service_alloc();
	if (!region->service || !zalloc_cpumask_var(&region->reclaim.stale_cpus, GFP_KERNEL)) {
		vmp_service_put(region->service);
		kfree(region);
		return NULL;
	}

	region->owner = get_current_cred();
	refcount_set(&region->users, 1);
	init_rwsem(&region->borrowers);
	mutex_init(&region->lock);
	get_task_comm(region->comm, current);
	INIT_LIST_HEAD(&region->spaces);
	region->settings = (struct vmp_settings){
		.tau_ms = VMPOLICY_INHERIT,
		.batch = VMPOLICY_INHERIT,
		.prefetch = VMPOLICY_INHERIT,
	};
	region->account.lock = &region->lock;
	region->account.service = region->service;
	vmp_vtime_init(&region->vtime);
	vmp_frame_lists_init(&region->lists);
	region->tick.slow = true;
	region->idle.history.scanned_at_ms = vmp_wall_ms();
	vmp_load_history_init(&region->suspension.history, vmp_wall_ms(), vmp_param(turn_ms));
	init_waitqueue_head(&region->suspension.wait);
	return region;
}

void vmp_region_free(struct vmp_region *region)
{
	vmp_vtime_destroy(&region->vtime);
	kvfree(region->set.state);
	free_cpumask_var(region->reclaim.stale_cpus);
	put_pid(region->pid);
	mem_cgroup_put(region->memcg);
	put_cred(region->owner);
	vmp_service_put(region->service);
	kfree_rcu(region, rcu);
}

void vmp_region_put(struct vmp_region *region)
{
	might_sleep();
	if (refcount_dec_and_test(&region->users))
		region->release(region);
}

void vmp_region_set_quota(struct vmp_region *region, unsigned long quota)
{
	unsigned long old = vmp_account_exchange_quota(&region->account, quota);

	if (quota != old)
		trace_vmpolicy_resize(region->id, old, quota, vmp_region_wss(region),
				      READ_ONCE(region->pff.fault_rate));
}

void vmp_region_set_overflows(struct vmp_region *region, bool overflows)
{
	long change = overflows - vmp_account_overflows(&region->account);

	lockdep_assert_held(&region->lock);
	atomic_long_add(change * vmp_frame_lists_held(&region->lists), &vmp_pool.exempt);
	WRITE_ONCE(region->account.limits.overflows, overflows);
}

void vmp_region_name_after_current(struct vmp_region *region)
{
	lockdep_assert_held(&region->lock);
	put_pid(region->pid);
	region->pid = get_pid(task_tgid(current));
	get_task_comm(region->comm, current->group_leader);
}
