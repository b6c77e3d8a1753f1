// SPDX-License-Identifier: GPL-2.0
/*
 * Gathers each region's figures, without its lock, for policy/quota.c and
 * policy/load.c, and applies their answers. A region gets down to a lowered
 * quota by its own daemon, or as others take its frames.
 */
#include "control/balance.h"
#include "control/suspend.h"
#include "core/pool.h"
#include "core/vtime.h"
#include "policy/load.h"

#define FIRST_PFF_QUOTA		64UL
#define SHORTEST_PERIOD_MS	10
#define SLOW_PERIOD_MS	500
#define COMPACTION_PERIOD_MS	2000
/* A task that is runnable at all gets some CPU time within this. */
#define RUNNABLE_MS		500

static void balance_work(struct work_struct *work);
static VMP_DEFINE_WORK(balancer, balance_work);

static unsigned int competing_regions;		/* regions in the last assignment */
static int dozing = true;

static bool is_to_be_suspended(const struct vmp_region *region)
{
	return region->load_history.suspended || READ_ONCE(region->suspended_by_user);
}

static bool competes(const struct vmp_region *region)
{
	if (READ_ONCE(region->suspended_by_user) || !READ_ONCE(region->touched))
		return false;
	return READ_ONCE(region->blocked) ||
	       vmp_clock_not_run_ms(region) <= RUNNABLE_MS + vmp_param(tick_ms);
}

static struct vmp_load load_of(struct vmp_region *region, const struct vmp_round *round)
{
	const struct vmp_activity activity = {
		.wss = min(READ_ONCE(region->wss), vmp_region_limit(region)),
		.resident = READ_ONCE(region->resident),
		.fault_rate = READ_ONCE(region->fault_rate),
		.process = (unsigned long)READ_ONCE(region->pid),
		.priority = READ_ONCE(region->settings.priority),
		.blocked = READ_ONCE(region->blocked),
	};

	return vmp_load_observe(&region->load_history, &activity, round);
}

/* Returns the demand for frames that it found. */
static unsigned long control_load(struct vmp_region **regions, struct vmp_load *loads)
{
	const struct vmp_round round = {
		.now_ms = vmp_wall_ms(),
		.pool = vmp_pool_size(),
		.free = vmp_pool_free(),
		.pff_high = vmp_param(pff_high),
		.turn_ms = vmp_param(turn_ms),
	};
	struct vmp_region *region;
	unsigned int count = 0;
	unsigned long demand;

	list_for_each_entry(region, &vmp_regions, node) {
		if (vmp_param(load_control) && competes(region)) {
			regions[count] = region;
			loads[count++] = load_of(region, &round);
		} else {
			vmp_load_exempt(&region->load_history, round.now_ms);
		}
	}

	demand = vmp_load_demand(loads, count);
	vmp_load_control(loads, count, round.pool, round.turn_ms);
	for (unsigned int i = 0; i < count; i++)
		vmp_load_record(&regions[i]->load_history, loads[i].suspended, round.now_ms);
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
		.measured = rated_at != region->balanced_at,
		.shrink_backoff = READ_ONCE(region->shrink_backoff),
		.asleep = vmp_clock_is_asleep(region),
		.idle = vmp_clock_is_idle(region),
	};

	region->balanced_at = rated_at;
	/* It is being resumed, and needs room for its working set first. */
	if (READ_ONCE(region->blocked)) {
		claim.quota = vmp_with_headroom(claim.wss);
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
		quota /= competing_regions + 1;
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
	competing_regions = count;

	vmp_quota_assign(vmp_param(allocation), &pff, claims, count, vmp_pool_size());
	for (unsigned int i = 0; i < count; i++)
		vmp_region_set_quota(regions[i], claims[i].quota);
}

/* Without memory, the round is left to the next one. */
static void balance_regions(void)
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

static unsigned int period_ms(void)
{
	return clamp_t(long, vmp_param(tick_ms), SHORTEST_PERIOD_MS, SLOW_PERIOD_MS);
}

void vmp_balance_now(void)
{
	struct vmp_region *region;
	bool running = false;

	mutex_lock(&vmp_regions_lock);
	balance_regions();
	list_for_each_entry(region, &vmp_regions, node)
		running |= region->suspended || !vmp_clock_is_asleep(region);
	WRITE_ONCE(dozing, !running);
	if (vmp_region_count)
		vmp_work_queue(&balancer, running ? period_ms() : SLOW_PERIOD_MS);
	mutex_unlock(&vmp_regions_lock);
}

static void balance_work(struct work_struct *work)
{
	static s64 compacted_at_ms;

	vmp_balance_now();
	if (vmp_wall_ms() > compacted_at_ms + COMPACTION_PERIOD_MS) {
		vmp_store_compact_if_sparse();
		compacted_at_ms = vmp_wall_ms();
	}
}

void vmp_balance_rouse(void)
{
	if (xchg(&dozing, false))
		vmp_work_requeue(&balancer, period_ms());
}

void vmp_balance_stop(void)
{
	vmp_work_cancel_sync(&balancer);
}
