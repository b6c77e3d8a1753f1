// SPDX-License-Identifier: GPL-2.0
#include "core/cow.h"
#include "reclaim/orphans.h"
#include "reclaim/watermarks.h"

struct vmp_watermarks vmp_watermarks(const struct vmp_region *region)
{
	unsigned long frames = vmp_account_capacity(&region->account);
	struct vmp_watermarks marks;

	marks.high = min_t(unsigned long, vmp_param(free_high), frames / 16);
	marks.low = min3((unsigned long)vmp_param(free_low), frames / 32, marks.high);
	marks.min = min_t(unsigned long, vmp_param(free_min), marks.low);
	return marks;
}

/* Under PFF the quota is no bound, since a fault raises it while the pool has frames for that. */
static unsigned long room_to_grow(const struct vmp_region *region)
{
	const struct vmp_account *account = &region->account;
	bool can_raise = vmp_param(allocation) == VMP_ALLOCATION_PFF && !region->pff.growth_blocked;
	unsigned long most = can_raise ? vmp_account_limit(account) : vmp_account_quota(account);

	return most - min(most, vmp_account_resident(account));
}

unsigned long vmp_spare_frames(const struct vmp_region *region)
{
	return region->lists.buffered.count + region->reclaim.unmapping +
	       min(vmp_account_free_frames(&region->account), room_to_grow(region));
}

/*
 * An unbound worker starts among the CPUs that share a cache with the one that is
 * named. Where each CPU has its own cache, naming this CPU would make the daemon
 * wait behind the faulting task, so the next CPU of the node is named.
 */
static int neighbouring_cpu(void)
{
	int self = raw_smp_processor_id();
	const struct cpumask *node = cpumask_of_node(cpu_to_node(self));
	unsigned int cpu = cpumask_next(self, node);

	if (cpu >= nr_cpu_ids)
		cpu = cpumask_first(node);
	return cpu < nr_cpu_ids ? cpu : self;
}

static void wake_daemon(struct vmp_daemon *daemon)
{
	if (daemon->awake)
		return;
	daemon->awake = true;
	vmp_work_queue_on(neighbouring_cpu(), &daemon->work, 0);
}

void vmp_daemon_wake_to_clean(struct vmp_region *region)
{
	if (!list_empty(&region->lists.to_clean))
		wake_daemon(&region->daemon);
}

void vmp_daemon_wake_to_trim(struct vmp_region *region)
{
	if (vmp_account_is_over_quota(&region->account) ||
	    vmp_service_is_past_ram(region->service)) {
		region->daemon.wants_trim = true;
		wake_daemon(&region->daemon);
	}
}

void vmp_daemon_wake_for_orphans(struct vmp_region *region)
{
	if (vmp_cow_has_old_orphan(region->service, VMP_ORPHAN_AGE_MS)) {
		region->daemon.wants_orphans = true;
		wake_daemon(&region->daemon);
	}
}

void vmp_daemon_wake_if_low(struct vmp_region *region)
{
	if (!region->lists.rejected.count &&
	    vmp_spare_frames(region) < vmp_watermarks(region).low) {
		region->daemon.wants_frames = true;
		wake_daemon(&region->daemon);
	}
}
