/* SPDX-License-Identifier: GPL-2.0 */
/* How far each region may fill the store. These functions need no lock. */
#ifndef VMP_CORE_BUDGET_H
#define VMP_CORE_BUDGET_H

#include "core/account.h"
#include "store/store.h"

/**
 * enum vmp_need - why a page has to go to the store
 * @VMP_NEED_GROWTH: Its frame is wanted for a first touch, or for work that can wait.
 * @VMP_NEED_WRITE: Its frame is wanted to write to a page that is stored.
 * @VMP_NEED_READ: Its frame is wanted to read a page that is stored.
 */
enum vmp_need {
	VMP_NEED_GROWTH,
	VMP_NEED_WRITE,
	VMP_NEED_READ,
};

/**
 * vmp_budget_for() - tell how far a region may fill the store with evicted pages
 * @account: the account of the region that wants a frame
 * @need: what the frame is for
 *
 * Return: the budget for one attempt.
 */
struct vmp_budget vmp_budget_for(const struct vmp_account *account, enum vmp_need need);

/**
 * vmp_budget_for_fault() - do as vmp_budget_for(), for a frame that a task is waiting for
 * @account: the account of the region that wants a frame
 * @need: what the frame is for
 *
 * Return: the budget for one attempt, which insists if the fault must not be refused.
 */
struct vmp_budget vmp_budget_for_fault(const struct vmp_account *account, enum vmp_need need);

/**
 * vmp_budget_for_target() - do as vmp_budget_for(), for the pages of another region
 * @requester: the account of the region that wants a frame
 * @target: the account of the region that loses one
 * @need: what the frame is for
 *
 * Return: the budget for one attempt.
 */
struct vmp_budget vmp_budget_for_target(const struct vmp_account *requester,
					const struct vmp_account *target, enum vmp_need need);

/**
 * vmp_budget_for_last_resort() - let a fault that insists evict another region's page
 * @target: the account of that other region
 *
 * Return: the budget for one attempt.
 */
struct vmp_budget vmp_budget_for_last_resort(const struct vmp_account *target);

/**
 * vmp_budget_for_metadata() - tell how far a region may fill the store with its page map
 * @account: the region's account
 *
 * Return: the ceiling for vmp_slot_create().
 */
long vmp_budget_for_metadata(const struct vmp_account *account);

/**
 * vmp_budget_is_capped() - tell whether a region has reached its store_cap, or its service's ram
 * @account: the region's account
 *
 * Return: true if one of them stops its growth, however empty the store is.
 */
bool vmp_budget_is_capped(const struct vmp_account *account);

/* Returns true if the pages of @owner go to overflow when the store refuses them. */
static inline bool vmp_budget_may_overflow(const struct vmp_budget *budget,
					   const struct vmp_account *owner)
{
	return !budget->store_only && (budget->insists || vmp_account_overflows(owner));
}

/* Returns true if earlier refusals have shown that no dirty page of @owner can be evicted. */
static inline bool vmp_budget_is_spent(const struct vmp_budget *budget,
				       const struct vmp_account *owner)
{
	return budget->full && (!vmp_budget_may_overflow(budget, owner) || budget->overflow_failed);
}

/* Returns true if a dirty page of @owner is likely to find a place. */
static inline bool vmp_budget_has_room(const struct vmp_budget *budget,
				       const struct vmp_account *owner)
{
	return vmp_budget_may_overflow(budget, owner) ||
	       (!budget->full && vmp_store_usage() <= budget->ceiling &&
		!vmp_store_is_past_limit(&owner->service->store, PAGE_SIZE));
}

/*
 * Counts a page that has lost its RAM. Its @copy costs nothing more unless it was @written for
 * this. The service's size would not show the gain, since other tasks fault pages in meanwhile.
 */
static inline void vmp_budget_note_eviction(struct vmp_budget *budget, const struct vmp_copy *copy,
					    bool written)
{
	if (!written)
		budget->gain += PAGE_SIZE;
	else if (!copy->overflowed)
		budget->gain += PAGE_SIZE - copy->length;
}

/* This is the budget for work that no one region has asked for. */
static inline struct vmp_budget vmp_budget_whole_store(void)
{
	return (struct vmp_budget){ .ceiling = vmp_param(store_size) };
}

#endif /* VMP_CORE_BUDGET_H */
