/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The contract between a replacement policy and its host, which is the module
 * or the simulator. Policies decide and the host acts: nothing in this
 * directory allocates, sleeps or knows what a page table is.
 *
 * The host serialises all calls on one set; the module holds the region's lock.
 */
#ifndef VMP_POLICY_H
#define VMP_POLICY_H

#include <linux/list.h>
#include <linux/types.h>

/* A resident page. */
struct vmp_page {
	/* The host's. A policy may move last_use up to now on seeing a reference. */
	u32 last_use;
	u8 age;
	/* The policy's, from insert() until remove(); not initialised. */
	u8 queue;
	u32 value;
	struct list_head link;
};

/* All that is remembered of a page while it is not resident. */
struct vmp_history {
	u32 last_use;
	u32 shadow;	/* what remove() returned; 0 if nothing is known */
};

struct vmp_set;

struct vmp_host {
	/*
	 * Was the page used since the last call? The access that faults a page
	 * in counts. Ticks keep their own copy of the bit and do not disturb
	 * this one. Each call walks page tables, and a use may go unseen until
	 * the TLB flush that ends the next batch of victims.
	 */
	bool (*test_and_clear_referenced)(struct vmp_set *set, struct vmp_page *page);
	/* The same answer, leaving the bit alone. */
	bool (*is_referenced)(struct vmp_set *set, struct vmp_page *page);
	/* Would evicting it cost a write? Free of charge after either call above. */
	bool (*is_dirty)(struct vmp_set *set, struct vmp_page *page);
	/*
	 * Asks for a dirty page to be written in the background while it stays
	 * in the set. False if too many are waiting, or cleaning is on demand.
	 */
	bool (*schedule_clean)(struct vmp_set *set, struct vmp_page *page);
};

/* The pages of one region that may be evicted. Pinned pages are not in it. */
struct vmp_set {
	const struct vmp_policy *policy;
	const struct vmp_host *host;
	void *state;		/* policy->state_size bytes, zeroed before init() */
	unsigned long count;	/* pages in the set */
	unsigned long capacity;	/* frames it may fill; changes at any time */
	u32 now;		/* virtual time; wraps, and stands still between ticks */
	u32 tau;		/* the working-set window, in the same unit */
};

/**
 * struct vmp_policy - a replacement policy
 * @name: what users call it
 * @summary: one line for help texts
 * @state_size: bytes that it needs at set->state
 * @init: starts an empty set
 * @insert: takes a page that is being faulted in, with its history; or, with a
 *	zero shadow, one that comes back from being pinned or from another policy
 * @remove: gives up a page. With @evicted it is the page that @victim has just
 *	named, and the result is kept as its shadow.
 * @victim: names the page to evict, in amortised constant time. The set is not
 *	empty. The host removes each victim before it asks for another, and may
 *	ask for a whole batch before the next insert.
 * @sampled: optional; a tick has just aged this page
 * @tick: optional; a tick has aged every page
 * @surplus: optional; names a page that should go although no frame is needed,
 *	or NULL. Asked after a tick, until NULL.
 */
struct vmp_policy {
	const char *name;
	const char *summary;
	size_t state_size;
	void (*init)(struct vmp_set *set);
	void (*insert)(struct vmp_set *set, struct vmp_page *page, struct vmp_history history);
	u32 (*remove)(struct vmp_set *set, struct vmp_page *page, bool evicted);
	struct vmp_page *(*victim)(struct vmp_set *set);
	void (*sampled)(struct vmp_set *set, struct vmp_page *page, bool referenced);
	void (*tick)(struct vmp_set *set);
	struct vmp_page *(*surplus)(struct vmp_set *set);
};

/* The live policies, default first, ending in NULL. */
extern const struct vmp_policy *const vmp_policies[];

const struct vmp_policy *vmp_policy_find(const char *name);

static inline bool vmp_in_window(const struct vmp_set *set, u32 last_use)
{
	return set->now - last_use < set->tau;
}

/* One tick for one page. A page that is faulted in starts at age 0, used now. */
static inline void vmp_page_age(struct vmp_page *page, bool referenced, u32 now)
{
	page->age = page->age >> 1 | referenced << 7;
	if (referenced)
		page->last_use = now;
}

static inline void vmp_set_insert(struct vmp_set *set, struct vmp_page *page,
				  struct vmp_history history)
{
	set->policy->insert(set, page, history);
	set->count++;
}

static inline u32 vmp_set_remove(struct vmp_set *set, struct vmp_page *page, bool evicted)
{
	u32 shadow = set->policy->remove(set, page, evicted);

	set->count--;
	return shadow;
}

#endif /* VMP_POLICY_H */
