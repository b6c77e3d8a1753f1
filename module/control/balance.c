// SPDX-License-Identifier: GPL-2.0
/*
 * A round gathers each region's figures without its lock. policy/load.c and
 * policy/quota.c decide from them, and the round applies their answers.
 */
#include "control/balance.h"
#include "control/suspend.h"
#include "core/region_list.h"
#include "core/timers.h"
#include "policy/load.h"

#define FIRST_PFF_QUOTA		64UL
/* A task that is runnable at all gets some CPU time within this long. */
#define RUNNABLE_MS		500

/* This many regions shared the pool in the last round. It is under vmp_regions_lock. */
static unsigned int competing_regions;

static bool is_to_be_suspended(const struct vmp_region *region)
{
	return region->suspension.history.suspended || region->suspension.requested;
}

static bool wants_to_run(const struct vmp_region *region)
{
	if (region->suspension.requested || !vmp_account_touched(&region->account))
		return false;
	return READ_ONCE(region->suspension.blocked) ||
	       vmp_vtime_not_run_ms(&region->vtime) <= RUNNABLE_MS + vmp_param(tick_ms);
}

static struct vmp_load load_of(struct vmp_region *region, const struct vmp_round *round)
{
	const struct vmp_activity activity = {
		.wss = min(vmp_region_wss(region), vmp_account_limit(&region->account)),
		.resident = vmp_account_resident(&region->account),
		.peak_touched = READ_ONCE(region->account.peak_touched),
		.fault_rate = READ_ONCE(region->pff.fault_rate),
		.process = (unsigned long)READ_ONCE(region->pid),
		.priority = READ_ONCE(region->settings.priority),
		.pauses = READ_ONCE(region->suspension.pauses),
		.blocked = READ_ONCE(region->suspension.blocked),
	};

	return vmp_load_observe(&region->suspension.history, &activity, round);
}

/* Returns the frames that the running regions needed before this round. */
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
		if (vmp_param(load_control) && wants_to_run(region)) {
			regions[count] = region;
			loads[count++] = load_of(region, &round);
		} else {
			vmp_load_exempt(&region->suspension.history, round.now_ms);
		}
	}

	demand = vmp_load_demand(loads, count);
	vmp_load_control(loads, count, round.pool, round.turn_ms);
	for (unsigned int i = 0; i < count; i++)
		vmp_load_record(&regions[i]->suspension.history, loads[i].suspended, round.now_ms);
	return demand;
}

static struct vmp_claim claim_of(struct vmp_region *region)
{
	const struct vmp_account *account = &region->account;
	u32 rated_at = READ_ONCE(region->pff.rated_at);
	struct vmp_claim claim = {
		.quota = vmp_account_quota(account),
		.minimum = vmp_account_minimum(account) + vmp_frame_lists_held(&region->lists),
		.limit = account->limits.limit,
		.touched = vmp_account_touched(account),
		.wss = vmp_region_wss(region),
		.fault_rate = READ_ONCE(region->pff.fault_rate),
		.measured = rated_at != region->pff.balanced_at,
		.shrink_backoff = READ_ONCE(region->pff.shrink_backoff),
		.asleep = vmp_vtime_is_asleep(&region->vtime),
		.idle = vmp_vtime_is_idle(&region->vtime),
	};

	region->pff.balanced_at = rated_at;
	/* Such a region's pages go by their age or not at all, and its quota only follows. */
	if (vmp_service_ignores_pff(region->service)) {
		claim.quota = min(claim.quota,
				  vmp_with_headroom(max(vmp_account_resident(account), claim.wss)));
		claim.shrink_backoff = true;
	}
	/* A region that is being resumed first needs room for its working set. */
	if (READ_ONCE(region->suspension.blocked)) {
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
	unsigned long quota = vmp_pool_size(), limit = vmp_account_limit(&region->account);
	enum vmp_allocation allocation = vmp_param(allocation);

	lockdep_assert_held(&vmp_regions_lock);
	if (allocation == VMP_ALLOCATION_PFF)
		quota = min(quota, FIRST_PFF_QUOTA);
	else if (allocation == VMP_ALLOCATION_FIXED && limit != ULONG_MAX)
		quota = limit;
	else if (allocation != VMP_ALLOCATION_NONE && vmp_region_count)
		quota /= competing_regions + 1;
	return min(max(quota, vmp_account_minimum(&region->account)), limit);
}

/* Fills in the claims of a service's regions, and returns how many compete for frames. */
static unsigned int gather_claims(struct vmp_service *service, struct vmp_region **regions,
				  struct vmp_claim *claims)
{
	struct vmp_region *region;
	unsigned int count = 0;

	list_for_each_entry(region, &service->regions, sibling) {
		const struct vmp_account *account = &region->account;

		if (is_to_be_suspended(region)) {
			vmp_region_set_quota(region, min(vmp_account_minimum(account),
							 vmp_account_limit(account)));
		} else if (vmp_account_touched(account)) {
			regions[count] = region;
			claims[count++] = claim_of(region);
		} else {
			vmp_region_set_quota(region, vmp_balance_first_quota(region));
		}
	}
	return count;
}

/* What the store leaves of a service's budget is divided as the pool is, and then is a limit. */
static void divide_ram(const struct vmp_service *service, const struct vmp_pff *pff,
		       struct vmp_claim *claims, unsigned int count)
{
	long frames = vmp_gauge_read(&service->frames) + vmp_service_spare_pages(service);

	vmp_quota_assign(vmp_param(allocation), pff, claims, count, max(frames, 1L));
	for (unsigned int i = 0; i < count; i++) {
		claims[i].limit = claims[i].quota;
		claims[i].measured = false;
	}
}

static void assign_quotas(struct vmp_region **regions, struct vmp_claim *claims)
{
	const struct vmp_pff pff = { vmp_param(pff_low), vmp_param(pff_high) };
	struct vmp_service *service;
	unsigned int count = 0;

	list_for_each_entry(service, &vmp_services, node) {
		unsigned int added = gather_claims(service, regions + count, claims + count);

		if (service->ram)
			divide_ram(service, &pff, claims + count, added);
		count += added;
	}
	competing_regions = count;

	vmp_quota_assign(vmp_param(allocation), &pff, claims, count, vmp_pool_size());
	for (unsigned int i = 0; i < count; i++)
		vmp_region_set_quota(regions[i], claims[i].quota);
}

/* If there is no memory for its arrays, a round changes nothing. */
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

void vmp_balance_now(void)
{
	mutex_lock(&vmp_regions_lock);
	balance_regions();
	vmp_balance_timer_rearm();
	mutex_unlock(&vmp_regions_lock);
}

static void balance_work(struct work_struct *work)
{
	vmp_balance_now();
}

int vmp_balance_init(void)
{
	vmp_balance_timer_init(balance_work);
	return 0;
}
