/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A region is the unit of policy, quota and virtual time. Each open() of the
 * device makes one, and so does each fork() of a private mapping. Its pages lie
 * in spaces: one for MAP_SHARED, one for each process's MAP_PRIVATE, and one for
 * each mapping of anonymous shared memory.
 */
#ifndef VMP_CORE_REGION_H
#define VMP_CORE_REGION_H

#include <linux/cred.h>
#include <linux/mutex.h>
#include <linux/rwsem.h>
#include <linux/sched.h>
#include <linux/sched/mm.h>
#include <linux/sched/user.h>

#include "compat/memcg.h"
#include "core/account.h"
#include "core/control_state.h"
#include "core/frame_lists.h"
#include "core/reclaim_state.h"
#include "core/service.h"
#include "core/vtime.h"
#include "policy/policy.h"
#include "policy/readahead.h"
#include "uapi/vmpolicy.h"

struct vmp_space;

/**
 * struct vmp_settings - a region's settings apart from its limits, which a fork inherits
 * @priority: load control suspends the lowest first
 * @tau_ms: replaces the parameter of that name, unless it is %VMPOLICY_INHERIT
 * @batch: likewise
 * @prefetch: likewise
 * @frugal: a read of a hole in a private space takes no frame, and a resident page
 *	keeps a copy only if the service saves that much RAM
 *
 * They change under both vmp_regions_lock and region->lock, and are read without either.
 */
struct vmp_settings {
	int priority;
	u32 tau_ms;
	u32 batch;
	u32 prefetch;
	bool frugal;
};

/**
 * struct vmp_region - a set of pages that one policy manages within one quota
 * @id: the number by which users know the region. It is constant.
 * @origin: the id of the opened region that this one was forked from, or its
 *	own. It is constant.
 * @service: what the regions of that origin have in common. It is constant.
 * @owner: the credentials of the task that made the region. They are constant.
 * @shared: the space of MAP_SHARED. It is constant.
 * @users: the references, mainly of descriptors, shared mappings and private spaces
 * @release: tears the region down after the last vmp_region_put()
 * @borrowers: held for reading by each borrower; see core/region_list.h
 * @node: the place in vmp_regions
 * @sibling: the place in service->regions
 * @rcu: delays freeing until the walkers of that list have passed
 * @lock: guards the fields from @pid to @readahead, and all of the region's
 *	slots and frames. The parts after those say which of their fields it guards.
 * @pid: the process that the region is named after, or NULL in a forked region
 *	until its first fault. The balancer compares it without the lock.
 * @comm: the last known name of that process
 * @memcg: the cgroup that pays for the region's pages, which is that of the last
 *	process to fault in it. It is also compared without the lock.
 * @spaces: all spaces by rising number, so @shared is the first
 * @spaces_made: the number of the next space. It is also read without the lock.
 * @set: the ACTIVE frames, in the policy's order; see core/policy_host.h
 * @readahead: the streams of faults that read-ahead follows
 * @settings: the user's settings
 * @account: the limits, the quota and the usage
 * @vtime: the virtual time
 * @lists: the frames that are not in @set
 * @reclaim: the progress of evictions
 * @daemon: the paging daemon
 * @tick: the periodic work
 * @working_set: the working set
 * @pff: the fault rate
 * @cost: what paging costs
 * @idle: the pages that are compressed for being unused
 * @suspension: whether the region may run
 * @events: the counts of events, under @lock
 */
struct vmp_region {
	u64 id;
	u64 origin;
	struct vmp_service *service;
	const struct cred *owner;
	struct vmp_space *shared;
	refcount_t users;
	void (*release)(struct vmp_region *region);
	struct rw_semaphore borrowers;
	struct list_head node;
	struct list_head sibling;
	struct rcu_head rcu;

	struct mutex lock;
	struct pid *pid;
	char comm[TASK_COMM_LEN];
	struct mem_cgroup *memcg;
	struct list_head spaces;
	u32 spaces_made;
	struct vmp_set set;
	struct vmp_readahead readahead;

	struct vmp_settings settings;
	struct vmp_account account;
	struct vmp_vtime vtime;
	struct vmp_frame_lists lists;
	struct vmp_reclaim_state reclaim;
	struct vmp_daemon daemon;
	struct vmp_tick tick;
	struct vmp_working_set working_set;
	struct vmp_pff_state pff;
	struct vmp_cost_state cost;
	struct vmp_idle_state idle;
	struct vmp_suspension suspension;
	struct vmp_events events;
};

/**
 * vmp_region_alloc() - allocate a region, for vmp_region_create() to complete
 * @service: its service, or NULL for a new one
 *
 * Return: a region with one reference and default settings, but without a space,
 * a policy, a cgroup or an id; or NULL.
 */
struct vmp_region *vmp_region_alloc(struct vmp_service *service);

/**
 * vmp_region_free() - free a region that has no spaces, and is not in vmp_regions
 * @region: the region
 */
void vmp_region_free(struct vmp_region *region);

static inline struct vmp_region *vmp_region_get(struct vmp_region *region)
{
	refcount_inc(&region->users);
	return region;
}

/**
 * vmp_region_put() - drop a reference, and tear the region down if it was the last
 * @region: the region
 *
 * Context: May sleep. Called without vmp_regions_lock or any lock below it,
 * since the teardown takes them, and never from the module's own work items,
 * since it waits for them.
 */
void vmp_region_put(struct vmp_region *region);

/**
 * vmp_region_set_quota() - change a region's quota, and trace the change
 * @region: the region
 * @quota: the new quota, in frames
 *
 * This evicts nothing. The region gets down to a lowered quota when its next tick
 * wakes the daemon, or as other regions take its frames.
 *
 * Context: Called with vmp_regions_lock or region->lock held.
 */
void vmp_region_set_quota(struct vmp_region *region, unsigned long quota);

/**
 * vmp_region_set_overflows() - change whether a region overflows
 * @region: the region, whose pages in overflow stay there until they are used
 * @overflows: the new setting
 *
 * Context: Called with vmp_regions_lock and region->lock held.
 */
void vmp_region_set_overflows(struct vmp_region *region, bool overflows);

/**
 * vmp_region_name_after_current() - show the calling process as the region's user
 * @region: the region
 *
 * Context: Called with region->lock held.
 */
void vmp_region_name_after_current(struct vmp_region *region);

/**
 * struct vmp_charge_scope - a stretch of code whose allocations a region's cgroup pays for
 * @memcg: that cgroup, with a reference
 * @former: the task's active cgroup before
 */
struct vmp_charge_scope {
	struct mem_cgroup *memcg, *former;
};

/* Called with region->lock held, which may then be dropped. */
static inline struct vmp_charge_scope vmp_charge_scope_begin(struct vmp_region *region)
{
	struct mem_cgroup *memcg = vmp_memcg_get(region->memcg);

	lockdep_assert_held(&region->lock);
	return (struct vmp_charge_scope){ memcg, set_active_memcg(memcg) };
}

/* This is for a caller that does not hold region->lock. */
static inline struct vmp_charge_scope vmp_region_begin_charging(struct vmp_region *region)
{
	struct vmp_charge_scope scope;

	mutex_lock(&region->lock);
	scope = vmp_charge_scope_begin(region);
	mutex_unlock(&region->lock);
	return scope;
}

static inline void vmp_charge_scope_end(struct vmp_charge_scope scope)
{
	set_active_memcg(scope.former);
	mem_cgroup_put(scope.memcg);
}

/*
 * Lets faults in during a long operation. Called with region->lock held. Always
 * drops and retakes it, so any slot or frame may have changed.
 */
static inline void vmp_region_cond_resched(struct vmp_region *region)
{
	mutex_unlock(&region->lock);
	cond_resched();
	mutex_lock(&region->lock);
}

static inline u32 vmp_setting_or(u32 own, long inherited)
{
	return own == VMPOLICY_INHERIT ? inherited : own;
}

/* Gives the region's own tau_ms, batch or prefetch, or else the parameter of that name. */
#define vmp_setting(region, name) \
	vmp_setting_or(READ_ONCE((region)->settings.name), vmp_param(name))

static inline struct vmp_store *vmp_region_store(const struct vmp_region *region)
{
	return &region->service->store;
}

/* Returns true if a page may take RAM both in a frame and in the store. */
static inline bool vmp_region_affords_copies(const struct vmp_region *region)
{
	return !READ_ONCE(region->settings.frugal) || vmp_service_saves_ram(region->service);
}

static inline bool vmp_region_cleans_ahead(const struct vmp_region *region)
{
	return vmp_cleans_ahead() && vmp_region_affords_copies(region);
}

static inline unsigned long vmp_region_wss(const struct vmp_region *region)
{
	return READ_ONCE(region->working_set.size);
}

/* Called with region->lock held. */
static inline void vmp_region_set_wss(struct vmp_region *region, unsigned long wss)
{
	wss = min(wss, vmp_account_touched(&region->account));
	vmp_gauge_add(&region->service->wss, wss - region->working_set.size);
	WRITE_ONCE(region->working_set.size, wss);
	region->working_set.peak = max(region->working_set.peak, wss);
	vmp_gauge_update_peak(&region->service->wss);
}

/*
 * Returns the frames that a region may have before it evicts its own pages. That
 * is its quota, unless held frames leave too few of it: one instruction can need
 * several pages at once, and would fault for ever.
 */
static inline unsigned long vmp_region_allowance(const struct vmp_region *region)
{
	unsigned long quota = vmp_account_quota(&region->account);
	unsigned long held = vmp_frame_lists_held(&region->lists);

	return held ? max(quota, held + vmp_account_kept_for_paging(&region->account)) : quota;
}

/* PINNED frames count against their owner's RLIMIT_MEMLOCK here, as io_uring's pins do. */
static inline atomic_long_t *vmp_region_locked_vm(const struct vmp_region *region)
{
	return &region->owner->user->locked_vm;
}

#endif /* VMP_CORE_REGION_H */
