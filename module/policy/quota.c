// SPDX-License-Identifier: GPL-2.0
/*
 * Page-fault frequency, and the simpler ways to divide the pool.
 *
 * Every mode first gives each region the quota that it asks for, and then cuts
 * the quotas until they fit in the pool. A cut lowers a common ceiling over
 * the quotas, each of which stops at its own floor. So the largest quotas are
 * cut first, and the modes differ only by setting different floors.
 */
#include <linux/minmax.h>

#include "policy/quota.h"

#define MIN_GROWTH		16UL
/* A shrink has succeeded if the fault rate then stays low for this many windows. */
#define TRIAL_WINDOWS		2
#define MAX_BACKOFF_WINDOWS	64

/*
 * A loop that takes longer than the window looks like a small working set. PFF
 * alone would shrink it, see faults, grow it, and repeat. So each time that
 * faults come straight after shrinking, it waits twice as long to try again.
 */
bool vmp_backoff_update(struct vmp_backoff *backoff, const struct vmp_pff *pff,
			unsigned long fault_rate, unsigned long elapsed, unsigned long tau)
{
	if (fault_rate > pff->high) {
		if (backoff->low_rate_time > backoff->delay + TRIAL_WINDOWS * tau)
			backoff->delay = 0;
		else if (backoff->low_rate_time > backoff->delay)
			backoff->delay = clamp(2 * backoff->delay, tau, MAX_BACKOFF_WINDOWS * tau);
		backoff->low_rate_time = 0;
	} else if (fault_rate < pff->low) {
		backoff->low_rate_time += elapsed;
	}
	return backoff->low_rate_time <= backoff->delay;
}

/* The user has asked for the limit, so it wins if it is below the minimum. */
static unsigned long clamp_quota(const struct vmp_claim *claim, unsigned long quota)
{
	quota = max(quota, claim->minimum);
	return claim->limit ? min(quota, claim->limit) : quota;
}

unsigned long vmp_pff_step(const struct vmp_pff *pff, const struct vmp_claim *claim)
{
	unsigned long quota = claim->quota, target;

	if (claim->fault_rate > pff->high) {
		target = vmp_with_headroom(claim->touched);
		if (quota < target)
			quota = min(target, quota + max(quota / 4, MIN_GROWTH));
	} else if (claim->fault_rate < pff->low && !claim->shrink_backoff) {
		target = vmp_with_headroom(claim->wss);
		if (quota > target)
			quota -= (quota - target + 3) / 4;
	}
	return clamp_quota(claim, quota);
}

static unsigned long capped_quota(const struct vmp_claim *claim, unsigned long ceiling)
{
	return min(claim->quota, max(claim->floor, ceiling));
}

static unsigned long capped_total(const struct vmp_claim *claims, unsigned int count,
				  unsigned long ceiling)
{
	unsigned long total = 0;

	for (unsigned int i = 0; i < count; i++)
		total += capped_quota(&claims[i], ceiling);
	return total;
}

/*
 * Caps the quotas at the highest ceiling under which they fit in @pool. Returns
 * false if they do not fit even at their floors, where it then leaves them.
 */
static bool fit_to_pool(struct vmp_claim *claims, unsigned int count, unsigned long pool)
{
	unsigned long low = 0, high = pool;

	while (low < high) {
		unsigned long middle = high - (high - low) / 2;

		if (capped_total(claims, count, middle) <= pool)
			low = middle;
		else
			high = middle - 1;
	}
	for (unsigned int i = 0; i < count; i++)
		claims[i].quota = capped_quota(&claims[i], low);
	return capped_total(claims, count, low) <= pool;
}

/* When PFF asks for more than the pool has, these stages are tried until the quotas fit. */
enum cut_stage {
	/* Idle regions go down to their minimum. */
	IDLE_REGIONS,
	/* Sleeping and rarely faulting regions go down to their working set plus headroom. */
	OUTSIDE_WORKING_SETS,
	/*
	 * Sleeping regions go down to an equal share. Faulting ones go down to half
	 * of one and no further, so that none starves.
	 */
	FAULTING_REGIONS,
	/* Every region goes down to its minimum. */
	ALL_REGIONS,
};

static unsigned long pff_floor(const struct vmp_pff *pff, const struct vmp_claim *claim,
			       enum cut_stage stage, unsigned long equal_share)
{
	bool faulting = claim->fault_rate > pff->high;

	if (claim->idle || stage == ALL_REGIONS)
		return 0;
	if (stage == FAULTING_REGIONS && (faulting || claim->asleep))
		return claim->asleep ? equal_share : equal_share / 2;
	if (stage != IDLE_REGIONS && (claim->asleep || claim->fault_rate < pff->low))
		return vmp_with_headroom(claim->wss);
	return claim->quota;
}

static void assign_pff(const struct vmp_pff *pff, struct vmp_claim *claims, unsigned int count,
		       unsigned long pool)
{
	struct vmp_claim *claim;

	for (claim = claims; claim < claims + count; claim++)
		claim->quota = claim->measured ? vmp_pff_step(pff, claim) :
						 clamp_quota(claim, claim->quota);

	for (enum cut_stage stage = IDLE_REGIONS; stage <= ALL_REGIONS; stage++) {
		for (claim = claims; claim < claims + count; claim++)
			claim->floor = clamp_quota(claim,
						   pff_floor(pff, claim, stage, pool / count));
		if (fit_to_pool(claims, count, pool))
			break;
	}
}

/* Returns pool * part / whole. The fraction is scaled down so that the product fits in 64 bits. */
static unsigned long proportional_share(unsigned long pool, unsigned long part,
					unsigned long whole)
{
	while (whole >> 24) {
		part >>= 1;
		whole >>= 1;
	}
	return whole ? pool * part / whole : pool;
}

void vmp_quota_assign(enum vmp_allocation allocation, const struct vmp_pff *pff,
		      struct vmp_claim *claims, unsigned int count, unsigned long pool)
{
	unsigned long touched = 0;
	struct vmp_claim *claim;

	if (allocation == VMP_ALLOCATION_PFF) {
		assign_pff(pff, claims, count, pool);
		return;
	}

	for (claim = claims; claim < claims + count; claim++)
		touched += claim->touched;
	for (claim = claims; claim < claims + count; claim++) {
		unsigned long share = pool;

		if (allocation == VMP_ALLOCATION_PROPORTIONAL)
			share = proportional_share(pool, claim->touched, touched);
		claim->quota = clamp_quota(claim, share);
		claim->floor = clamp_quota(claim, 0);
		if (allocation == VMP_ALLOCATION_FIXED && claim->limit)
			claim->floor = claim->quota;
	}
	if (allocation != VMP_ALLOCATION_NONE)
		fit_to_pool(claims, count, pool);
}
