// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/signal.h>

#include "control/balance.h"
#include "control/suspend.h"
#include "control/tick.h"
#include "core/policy_host.h"
#include "core/region_list.h"
#include "reclaim/cgroup.h"
#include "reclaim/daemon.h"
#include "vma/discard.h"
#include "vma/lifetime.h"

/* Runs at the last vmp_region_put(). Private spaces hold references, so none is left. */
static void tear_down_region(struct vmp_region *region)
{
	const struct vmp_account *account = &region->account;

	/* Borrowers and the balancer can queue the region's work, so they are shut out first. */
	vmp_regions_remove(region);
	/* A tick can wake the daemon, but the daemon never queues a tick. */
	vmp_work_cancel_sync(&region->tick.work);
	vmp_work_cancel_sync(&region->daemon.work);

	vmp_discard_range(region->shared, 0, VMP_LAST_INDEX);
	vmp_suspend_release(region);
	WARN_ON(vmp_account_resident(account) || vmp_account_touched(account) ||
		vmp_account_copy_bytes(account));
	vmp_space_destroy(region->shared);
	vmp_region_free(region);
}

/* Returns the parent's policy. The child goes on from the parent's time, as its pages do. */
static const struct vmp_policy *inherit_from(struct vmp_region *region, struct vmp_region *parent)
{
	struct vmp_limits *limits = &region->account.limits;
	const struct vmp_policy *policy;

	mutex_lock(&parent->lock);
	region->origin = parent->origin;
	region->settings = parent->settings;
	*limits = parent->account.limits;
	region->set.now = parent->set.now;
	policy = parent->set.policy;
	mutex_unlock(&parent->lock);

	/* A child loses a minimum that cannot be guaranteed, so that its fork succeeds. */
	if (limits->minimum && !vmp_region_minimum_fits(region, limits->minimum))
		limits->minimum = 0;
	region->pff.rated_at = region->set.now;
	region->working_set.sampled_at = region->set.now;
	return policy;
}

/* The lock is held throughout, so that a change to the service's settings cannot miss a child. */
static int register_region(struct vmp_region *region, struct vmp_region *parent)
{
	const struct vmp_policy *policy = vmp_policies[vmp_param(policy)];
	int err;

	mutex_lock(&vmp_regions_lock);
	if (parent)
		policy = inherit_from(region, parent);
	err = vmp_policy_switch(region, policy);
	if (!err && !vmp_regions_have_room(region)) {
		pr_warn_ratelimited("too many regions; raise max_regions\n");
		err = -ENOSPC;
	}
	if (!err) {
		vmp_account_exchange_quota(&region->account, vmp_balance_first_quota(region));
		vmp_regions_add(region);
	}
	mutex_unlock(&vmp_regions_lock);
	return err;
}

struct vmp_region *vmp_region_create(struct vmp_region *parent)
{
	struct vmp_region *region = vmp_region_alloc(parent ? parent->service : NULL);
	int err;

	if (!region)
		return ERR_PTR(-ENOMEM);
	region->release = tear_down_region;
	VMP_INIT_WORK(&region->tick.work, vmp_tick_work);
	VMP_INIT_WORK(&region->daemon.work, vmp_daemon_work);
	if (!parent)
		region->pid = get_pid(task_tgid(current));
	vmp_cgroup_follow(region);

	region->shared = vmp_space_create(region, NULL, NULL);
	err = PTR_ERR_OR_ZERO(region->shared);
	if (err)
		goto free_region;
	err = register_region(region, parent);
	if (err)
		goto destroy_space;
	return region;

destroy_space:
	vmp_space_destroy(region->shared);
free_region:
	vmp_region_free(region);
	return ERR_PTR(err);
}
