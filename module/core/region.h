/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A region is the unit of policy, quota and virtual time. Its pages lie in
 * spaces: one for MAP_SHARED, and one for each process's MAP_PRIVATE.
 *
 * Lock order:
 *
 *   the module's parameter lock, or stepping_lock in stepping.c
 *     mm->mmap_lock, or a VMA's lock
 *       private_spaces_lock		space.c
 *         vmp_regions_lock		the list of regions; balancing
 *           region->borrowed		trylock only, but at teardown
 *             region->lock		never two at once
 *               held_lock		work.c
 *               folio lock		trylock only under region->lock
 *                 mapping->i_mmap_rwsem
 *                   page-table lock
 *           compressor->lock		never under region->lock
 *
 * The shrinker takes region->lock and compressor->lock, and waits for no busy
 * frame. So allocations under either lock use VMP_GFP_LOCKED, which it ignores.
 */
#ifndef VMP_REGION_H
#define VMP_REGION_H

#include <linux/cpumask.h>
#include <linux/cred.h>
#include <linux/mutex.h>
#include <linux/rwsem.h>
#include <linux/sched.h>
#include <linux/wait.h>

#include "base/params.h"
#include "base/timebase.h"
#include "base/work.h"
#include "core/space.h"
#include "policy/fault_rate.h"
#include "policy/load_history.h"
#include "policy/policy.h"
#include "policy/quota.h"
#include "policy/readahead.h"
#include "uapi/vmpolicy.h"

/* NOFS cannot call the OOM killer, and without MAYFAIL would loop for ever instead. */
#define VMP_GFP_LOCKED	(GFP_NOFS | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

/* A region's own settings, which a fork inherits. See struct vmpolicy_settings. */
struct vmp_settings {
	unsigned long limit;
	unsigned long minimum;
	unsigned long store_cap;
	int priority;
	u32 tau_ms;
	u32 batch;
	u32 prefetch;
};

/* Virtual time, and what is measured in it. */
struct vmp_clock {
	struct vmp_cpu_clock cpu;	/* of the processes that have faulted in the region */
	u64 ns;
	s64 ran_at_ms;			/* wall time when it last had CPU time */
	s64 watched_until_ms;		/* wall time; somebody is listing the pages */
	u32 rated_at;			/* set.now at the last fault rate */
	u32 sampled_at;
	u32 quiet_interval;		/* between samples while nothing faults */
	u32 least_interval;		/* that the region's size allows */
	struct vmp_fault_count unrated;	/* since rated_at */
	bool faulted_since_sample;
	bool dozing;			/* the next tick is far off, or not queued */
};

struct vmp_frame_list {
	struct list_head frames;
	unsigned long count;
};

struct vmp_region {
	u64 id;
	u64 origin;
	const struct cred *owner;
	refcount_t users;		/* descriptors, shared mappings, private spaces */
	struct rw_semaphore borrowed;
	struct list_head node;
	struct rcu_head rcu;
	struct vmp_load_history load_history;	/* under vmp_regions_lock */
	u32 balanced_at;		/* likewise; clock.rated_at at the last round */
	struct vmp_work tick;
	struct vmp_work daemon;
	wait_queue_head_t wait;		/* for busy frames, and for resumption */

	/*
	 * The rest, with the spaces' pages and frames, changes under the lock.
	 * The balancer also sets quota, and reclaim reads sizes, without it.
	 */
	struct mutex lock;
	struct vmp_space shared;
	struct list_head spaces;	/* by rising number; shared is first */
	u32 spaces_made;
	struct pid *pid;
	char comm[TASK_COMM_LEN];
	struct vmp_settings settings;
	struct vmp_clock clock;
	struct vmp_backoff backoff;
	struct vmp_readahead readahead;

	struct vmp_set set;
	struct vmp_frame_list buffer;	/* unmapped; the oldest first */
	struct vmp_frame_list rejected;		/* the same, but the store refused them */
	struct vmp_frame_list ahead;
	struct vmp_frame_list pinned;
	struct vmp_frame_list locked;
	struct vmp_frame_list in_io;
	struct list_head to_clean;	/* frames without a copy, by ->chore */
	struct list_head copies;	/* frames with one, by ->chore */
	u64 residency_sum;			/* a running sum; see copies.c */
	unsigned int cleanings_scheduled;
	bool daemon_awake;
	bool wants_frames;		/* it went under the low watermark */
	bool wants_trim;
	unsigned int waiters;
	unsigned long busy_seq;		/* counts frames that have ceased to be busy */

	struct vmp_frame *probed;	/* only compared: its PTEs were read last */
	bool sampling;
	cpumask_var_t stale_cpus;	/* their TLBs hide uses of pages */
	unsigned long victims_since_flush;

	unsigned long quota;
	unsigned long resident;
	unsigned long reclaiming;	/* of those, being reclaimed for the pool */
	unsigned long touched;
	unsigned long wss;
	unsigned long store_bytes;
	unsigned long fault_rate;
	bool shrink_backoff;
	bool growth_blocked;			/* all free frames are others'; it looks once a tick */
	bool suspended_by_user;		/* to be suspended, by ioctl */
	bool suspended;
	bool blocked;			/* suspended, or not yet paged in again */
	struct vmpolicy_stats events;	/* only its counts of events, and its peaks */
};

extern struct mutex vmp_regions_lock;
extern struct list_head vmp_regions;	/* by rising id; under that lock or RCU */
extern unsigned int vmp_region_count;

/* With a @parent, the new region has its settings and origin. */
struct vmp_region *vmp_region_create(struct vmp_region *parent);
/* The first region with at least this id, with a reference; or NULL. */
struct vmp_region *vmp_region_get_from(u64 id);
void vmp_region_put(struct vmp_region *region);
void vmp_region_set_quota(struct vmp_region *region, unsigned long quota);
/* All regions' minimums must stay within half the pool. Needs vmp_regions_lock. */
bool vmp_region_minimum_fits(const struct vmp_region *region, unsigned long minimum);
/* Names the region after the calling process. */
void vmp_region_name_after_current(struct vmp_region *region);

static inline struct vmp_region *vmp_region_get(struct vmp_region *region)
{
	refcount_inc(&region->users);
	return region;
}

/*
 * Keeps a region that was found under RCU from being torn down. Reclaim uses
 * this in place of a reference, whose last put it could not afford.
 */
static inline bool vmp_region_borrow(struct vmp_region *region)
{
	if (!down_read_trylock(&region->borrowed))
		return false;
	if (refcount_read(&region->users))
		return true;
	up_read(&region->borrowed);
	return false;
}

static inline void vmp_region_give_back(struct vmp_region *region)
{
	/* Teardown can run to its kfree_rcu() before up_read() has returned. */
	rcu_read_lock();
	up_read(&region->borrowed);
	rcu_read_unlock();
}

/* Gives back @region, if any, and borrows the one after it; NULL at the end. */
struct vmp_region *vmp_region_borrow_next(struct vmp_region *region);

/* Lets faults in during a long job. */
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

#define vmp_setting(region, name) \
	vmp_setting_or(READ_ONCE((region)->settings.name), vmp_param(name))

static inline unsigned long vmp_region_limit(const struct vmp_region *region)
{
	return READ_ONCE(region->settings.limit) ?: ULONG_MAX;
}

static inline unsigned long vmp_region_minimum(const struct vmp_region *region)
{
	return max_t(unsigned long, READ_ONCE(region->settings.minimum), vmp_param(min_frames));
}

static inline unsigned long vmp_region_held(const struct vmp_region *region)
{
	return READ_ONCE(region->pinned.count) + READ_ONCE(region->locked.count) +
	       READ_ONCE(region->in_io.count);
}

#endif /* VMP_REGION_H */
