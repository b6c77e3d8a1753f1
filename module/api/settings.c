// SPDX-License-Identifier: GPL-2.0
#include <linux/capability.h>
#include <linux/sched/signal.h>

#include "api/settings.h"
#include "control/balance.h"
#include "core/policy_host.h"
#include "core/region_list.h"
#include "reclaim/ram.h"
#include "reclaim/reclaim.h"

#define MOST_PAGES	(VMPOLICY_MAX_BYTES >> PAGE_SHIFT)

static bool has_reserved_bits(const struct vmpolicy_settings *settings)
{
	return memchr_inv(settings->reserved, 0, sizeof(settings->reserved));
}

int vmp_settings_get(struct vmp_region *region, struct vmpolicy_settings *settings)
{
	if (settings->mask || has_reserved_bits(settings))
		return -EINVAL;

	mutex_lock(&region->lock);
	*settings = (struct vmpolicy_settings){
		.region = region->id,
		.priority = region->settings.priority,
		.limit = region->account.limits.limit,
		.minimum = region->account.limits.minimum,
		.store_cap_bytes = region->account.limits.store_cap,
		.tau_ms = region->settings.tau_ms,
		.batch = region->settings.batch,
		.prefetch = region->settings.prefetch,
		.suspended = region->suspension.requested,
		.frugal = region->settings.frugal,
		.ram_bytes = READ_ONCE(region->service->ram),
		.slowdown_ppm = vmp_service_slowdown_budget(region->service),
		.overflow = region->account.limits.overflows ? VMPOLICY_OVERFLOW_SYSTEM :
							       VMPOLICY_OVERFLOW_REFUSE,
	};
	strscpy(settings->policy, region->set.policy->name, sizeof(settings->policy));
	mutex_unlock(&region->lock);
	return 0;
}

static bool is_within(u32 value, u32 least, u32 most)
{
	return value == VMPOLICY_INHERIT || (value >= least && value <= most);
}

/* Returns the mask of the fields whose values are out of range, and of the unknown ones. */
static u32 bad_fields(const struct vmpolicy_settings *new)
{
	u32 bad = ~VMPOLICY_SET_ALL;

	if (!memchr(new->policy, 0, sizeof(new->policy)) || !vmp_policy_find(new->policy))
		bad |= VMPOLICY_SET_POLICY;
	if (new->limit > MOST_PAGES)
		bad |= VMPOLICY_SET_LIMIT;
	if (new->minimum > MOST_PAGES)
		bad |= VMPOLICY_SET_MINIMUM;
	if (new->store_cap_bytes > VMPOLICY_MAX_BYTES)
		bad |= VMPOLICY_SET_STORE_CAP;
	if (new->priority < -VMPOLICY_PRIORITY_MAX || new->priority > VMPOLICY_PRIORITY_MAX)
		bad |= VMPOLICY_SET_PRIORITY;
	if (!is_within(new->tau_ms, 1, VMP_MAX_TAU_MS))
		bad |= VMPOLICY_SET_TAU;
	if (!is_within(new->batch, 1, VMP_MAX_BATCH))
		bad |= VMPOLICY_SET_BATCH;
	if (!is_within(new->prefetch, 0, VMP_MAX_PREFETCH))
		bad |= VMPOLICY_SET_PREFETCH;
	if (new->suspended > 1)
		bad |= VMPOLICY_SET_SUSPENDED;
	if (new->overflow > VMPOLICY_OVERFLOW_SYSTEM)
		bad |= VMPOLICY_SET_OVERFLOW;
	if (new->frugal > 1)
		bad |= VMPOLICY_SET_FRUGAL;
	if (new->ram_bytes > VMPOLICY_MAX_BYTES)
		bad |= VMPOLICY_SET_RAM;
	if (new->slowdown_ppm > VMPOLICY_SLOWDOWN_MAX)
		bad |= VMPOLICY_SET_SLOWDOWN;
	return bad;
}

/* A higher minimum or priority is at the cost of other regions, and so needs a capability. */
static int check_privilege(const struct vmp_region *region, const struct vmpolicy_settings *new,
			   unsigned int regions)
{
	bool raises_minimum = (new->mask & VMPOLICY_SET_MINIMUM) &&
			      new->minimum > region->account.limits.minimum;
	bool raises_priority = (new->mask & VMPOLICY_SET_PRIORITY) &&
			       new->priority > max(region->settings.priority, 0);

	if ((raises_minimum || raises_priority) && !capable(CAP_SYS_RESOURCE))
		return -EPERM;
	if (raises_minimum && !vmp_region_minimum_fits(region, new->minimum * regions))
		return -ENOMEM;
	return 0;
}

static int switch_policy(struct vmp_region *region, const struct vmpolicy_settings *new)
{
	if (!(new->mask & VMPOLICY_SET_POLICY))
		return 0;
	return vmp_policy_switch(region, vmp_policy_find(new->policy));
}

static void store_settings(struct vmp_region *region, const struct vmpolicy_settings *new)
{
	struct vmp_account *account = &region->account;
	struct vmp_settings *settings = &region->settings;

	mutex_lock(&region->lock);
	if (new->mask & VMPOLICY_SET_LIMIT)
		WRITE_ONCE(account->limits.limit, new->limit);
	if (new->mask & VMPOLICY_SET_MINIMUM)
		WRITE_ONCE(account->limits.minimum, new->minimum);
	if (new->mask & VMPOLICY_SET_STORE_CAP)
		WRITE_ONCE(account->limits.store_cap, new->store_cap_bytes);
	if (new->mask & VMPOLICY_SET_PRIORITY)
		WRITE_ONCE(settings->priority, new->priority);
	if (new->mask & VMPOLICY_SET_TAU)
		WRITE_ONCE(settings->tau_ms, new->tau_ms);
	if (new->mask & VMPOLICY_SET_BATCH)
		WRITE_ONCE(settings->batch, new->batch);
	if (new->mask & VMPOLICY_SET_PREFETCH)
		WRITE_ONCE(settings->prefetch, new->prefetch);
	if (new->mask & VMPOLICY_SET_SUSPENDED)
		WRITE_ONCE(region->suspension.requested, new->suspended);
	if (new->mask & VMPOLICY_SET_FRUGAL)
		WRITE_ONCE(settings->frugal, new->frugal);
	if (new->mask & VMPOLICY_SET_OVERFLOW)
		vmp_region_set_overflows(region, new->overflow == VMPOLICY_OVERFLOW_SYSTEM);
	vmp_region_set_quota(region, min(vmp_account_quota(account), vmp_account_limit(account)));
	vmp_policy_refresh(region);
	mutex_unlock(&region->lock);
}

/* Pages that other tasks are evicting are waited for, so that the limit holds on return. */
static void trim_to_limit(struct vmp_region *region)
{
	const struct vmp_account *account = &region->account;

	mutex_lock(&region->lock);
	while (vmp_account_resident(account) > vmp_account_limit(account) &&
	       !fatal_signal_pending(current) &&
	       (vmp_reclaim_trim(region) || region->reclaim.reclaiming))
		vmp_region_cond_resched(region);
	mutex_unlock(&region->lock);
}

static int change_settings(struct vmp_region *chosen, const struct vmpolicy_settings *new,
			   bool whole_service)
{
	struct list_head *siblings = &chosen->service->regions;
	unsigned int regions = 0;
	struct vmp_region *region;
	int err = 0;

	list_for_each_entry(region, siblings, sibling)
		if (whole_service || region == chosen)
			err = err ?: check_privilege(region, new, ++regions);
	list_for_each_entry(region, siblings, sibling)
		if (whole_service || region == chosen)
			err = err ?: switch_policy(region, new);
	if (err)
		return err;

	list_for_each_entry(region, siblings, sibling)
		if (whole_service || region == chosen)
			store_settings(region, new);
	if (new->mask & VMPOLICY_SET_RAM)
		vmp_service_set_ram(chosen->service, new->ram_bytes);
	if (new->mask & VMPOLICY_SET_SLOWDOWN)
		vmp_service_set_slowdown(chosen->service, new->slowdown_ppm);
	return 0;
}

static void trim_all_to_their_limits(u64 origin)
{
	struct vmp_region *region;

	for (u64 id = origin; (region = vmp_region_get_from(id, origin)); id++) {
		id = region->id;
		trim_to_limit(region);
		vmp_region_put(region);
	}
}

int vmp_settings_set(struct vmp_region *region, const struct vmpolicy_settings *settings,
		     bool whole_service)
{
	int err;

	if ((settings->mask & bad_fields(settings)) || has_reserved_bits(settings))
		return -EINVAL;

	/* This lock serializes changes, and keeps the other regions' minimums as they are. */
	if (mutex_lock_killable(&vmp_regions_lock))
		return -EINTR;
	err = change_settings(region, settings, whole_service);
	mutex_unlock(&vmp_regions_lock);
	if (err)
		return err;

	vmp_balance_now();
	if (whole_service)
		trim_all_to_their_limits(region->origin);
	else
		trim_to_limit(region);
	while (!fatal_signal_pending(current) && vmp_ram_trim(region))
		cond_resched();
	return 0;
}
