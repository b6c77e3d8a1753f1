// SPDX-License-Identifier: GPL-2.0
/*
 * Gathers each region's figures, without its lock, for policy/quota.c and
 * policy/load.c, and applies their answers. A region gets down to a lowered
 * quota by its own daemon, or as others take its frames.
 */
#include "balance.h"
#include "clock.h"
#include "policy/load.h"
#include "pool.h"
#include "suspend.h"

#define FIRST_PFF_QUOTA		64UL
#define SHORTEST_PERIOD		DIV_ROUND_UP(HZ, 100)
#define DOZING_PERIOD		(HZ / 2)
#define COMPACTION_PERIOD	(2 * HZ)
/* A task that is runnable at all gets some CPU time within this. */
#define RUNNABLE_MS		500
/* Thrashing is a state, not a burst: it lasts for this part of a turn. */
#define THRASHING_PER_TURN	8

static void balance_work(struct work_struct *work);
static DECLARE_DELAYED_WORK(balancer, balance_work);

static unsigned int sharers;		/* regions in the last assignment */
static int dozing = true;

static bool is_to_be_suspended(const struct vmp_region *region)
{
	return region->standing.sits_out || READ_ONCE(region->held_by_user);
}

static unsigned long wanted_frames(const struct vmp_region *region)
{
	return min(READ_ONCE(region->wss), vmp_region_limit(region));
}

static bool competes(const struct vmp_region *region)
{
	if (READ_ONCE(region->held_by_user) || !READ_ONCE(region->touched))
		return false;
	return READ_ONCE(region->blocked) ||
	       !vmp_clock_stopped_for(region, RUNNABLE_MS + vmp_param(tick_ms));
}

static bool is_thrashing(struct vmp_region *region)
{
	unsigned long spell = msecs_to_jiffies(vmp_param(turn_ms) / THRASHING_PER_TURN);

	if (READ_ONCE(region->fault_rate) <= vmp_param(pff_high) || READ_ONCE(region->blocked) ||
	    wanted_frames(region) <= READ_ONCE(region->resident) ||
	    vmp_pool_free() > vmp_pool_size() / 8)
		region->standing.last_content = jiffies;
	return time_after(jiffies, region->standing.last_content + spell);
}

static struct vmp_load load_of(struct vmp_region *region)
{
	struct vmp_standing *standing = &region->standing;
	unsigned int for_ms = jiffies_to_msecs(jiffies - standing->since);

	if (standing->restoring) {
		standing->restore_ms = for_ms;
		standing->restoring = READ_ONCE(region->blocked);
	}
	return (struct vmp_load){
		.wss = wanted_frames(region),
		.for_ms = for_ms,
		.restore_ms = standing->restore_ms,
		.process = (unsigned long)READ_ONCE(region->pid),
		.priority = READ_ONCE(region->settings.priority),
		.thrashing = is_thrashing(region),
		.suspended = standing->sits_out,
	};
}

static void switch_standing(struct vmp_standing *standing)
{
	standing->sits_out = !standing->sits_out;
	standing->restoring = !standing->sits_out;
	standing->restore_ms = 0;
	standing->since = jiffies;
}

static void leave_alone(struct vmp_standing *standing)
{
	standing->sits_out = false;
	standing->restoring = false;
	standing->restore_ms = 0;
	standing->last_content = jiffies;
}

/* Returns the demand for frames that it found. */
static unsigned long control_load(struct vmp_region **regions, struct vmp_load *loads)
{
	struct vmp_region *region;
	unsigned int count = 0;
	unsigned long demand;

	list_for_each_entry(region, &vmp_regions, node) {
		if (vmp_param(load_control) && competes(region)) {
			regions[count] = region;
			loads[count++] = load_of(region);
		} else {
			leave_alone(&region->standing);
		}
	}

	demand = vmp_load_demand(loads, count);
	vmp_load_control(loads, count, vmp_pool_size(), vmp_param(turn_ms));
	for (unsigned int i = 0; i < count; i++)
		if (regions[i]->standing.sits_out != loads[i].suspended)
			switch_standing(&regions[i]->standing);
	return demand;
}

static struct vmp_claim claim_of(struct vmp_region *region)
{
	u32 rated_at = READ_ONCE(region->clock.rated_at);
	struct vmp_claim claim = {
		.quota = READ_ONCE(region->quota),
		.minimum = vmp_region_minimum(region) + vmp_region_held(region),
		.limit = READ_ONCE(region->settings.limit),
		.touched = READ_ONCE(region->touched),
		.wss = READ_ONCE(region->wss),
		.fault_rate = READ_ONCE(region->fault_rate),
		.measured = rated_at != region->standing.rated_at,
		.wary = READ_ONCE(region->wary),
		.asleep = vmp_clock_stopped_for(region, VMP_ASLEEP_MS),
		.idle = vmp_clock_is_idle(region),
	};

	region->standing.rated_at = rated_at;
	/* It is being resumed, and needs room for its working set first. */
	if (READ_ONCE(region->blocked)) {
		claim.quota = vmp_comfortable(claim.wss);
		claim.fault_rate = 0;
		claim.measured = false;
		claim.asleep = false;
		claim.idle = false;
	}
	return claim;
}

unsigned long vmp_balance_first_quota(const struct vmp_region *region)
{
	unsigned long quota = vmp_pool_size(), limit = vmp_region_limit(region);
	enum vmp_allocation allocation = vmp_param(allocation);

	lockdep_assert_held(&vmp_regions_lock);
	if (allocation == VMP_ALLOCATION_PFF)
		quota = min(quota, FIRST_PFF_QUOTA);
	else if (allocation == VMP_ALLOCATION_FIXED && limit != ULONG_MAX)
		quota = limit;
	else if (allocation != VMP_ALLOCATION_NONE && vmp_region_count)
		quota /= sharers + 1;
	return min(max(quota, vmp_region_minimum(region)), limit);
}

static void assign_quotas(struct vmp_region **regions, struct vmp_claim *claims)
{
	const struct vmp_pff pff = { vmp_param(pff_low), vmp_param(pff_high) };
	struct vmp_region *region;
	unsigned int count = 0;

	list_for_each_entry(region, &vmp_regions, node) {
		if (is_to_be_suspended(region)) {
			vmp_region_set_quota(region, min(vmp_region_minimum(region),
							 vmp_region_limit(region)));
		} else if (READ_ONCE(region->touched)) {
			regions[count] = region;
			claims[count++] = claim_of(region);
		} else {
			vmp_region_set_quota(region, vmp_balance_first_quota(region));
		}
	}
	sharers = count;

	vmp_quota_assign(vmp_param(allocation), &pff, claims, count, vmp_pool_size());
	for (unsigned int i = 0; i < count; i++)
		vmp_region_set_quota(regions[i], claims[i].quota);
}

/* Without memory, the round is left to the next one. */
static void balance(void)
{
	const gfp_t gfp = GFP_KERNEL | __GFP_NOWARN;
	struct vmp_region **regions = kvmalloc_array(vmp_region_count, sizeof(*regions), gfp);
	struct vmp_claim *claims = kvmalloc_array(vmp_region_count, sizeof(*claims), gfp);
	struct vmp_load *loads = kvmalloc_array(vmp_region_count, sizeof(*loads), gfp);
	struct vmp_region *region;
	unsigned long demand;

	if (regions && claims && loads) {
		demand = control_load(regions, loads);
		assign_quotas(regions, claims);
		list_for_each_entry(region, &vmp_regions, node)
			vmp_suspend_set(region, is_to_be_suspended(region), demand);
	}
	kvfree(loads);
	kvfree(claims);
	kvfree(regions);
}

static unsigned long period(void)
{
	return clamp_t(unsigned long, msecs_to_jiffies(vmp_param(tick_ms)), SHORTEST_PERIOD,
		       DOZING_PERIOD);
}

void vmp_balance_now(void)
{
	struct vmp_region *region;
	bool running = false;

	mutex_lock(&vmp_regions_lock);
	balance();
	list_for_each_entry(region, &vmp_regions, node)
		running |= region->suspended || !vmp_clock_stopped_for(region, VMP_ASLEEP_MS);
	WRITE_ONCE(dozing, !running);
	if (vmp_region_count)
		queue_delayed_work(vmp_workqueue, &balancer, running ? period() : DOZING_PERIOD);
	mutex_unlock(&vmp_regions_lock);
}

static void balance_work(struct work_struct *work)
{
	static unsigned long compacted = INITIAL_JIFFIES;

	vmp_balance_now();
	if (time_after(jiffies, compacted + COMPACTION_PERIOD)) {
		vmp_store_compact_if_sparse();
		compacted = jiffies;
	}
}

void vmp_balance_rouse(void)
{
	if (xchg(&dozing, false))
		mod_delayed_work(vmp_workqueue, &balancer, period());
}

void vmp_balance_stop(void)
{
	cancel_delayed_work_sync(&balancer);
}
