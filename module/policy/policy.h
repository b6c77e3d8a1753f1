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

/**
 * struct vmp_page - a resident page
 * @last_use: when the page was last seen in use. The host keeps this, but a
 *	policy may move it up to now when it sees a reference.
 * @age: the page's reference bits of the last eight ticks, which the host keeps
 * @queue: for the policy
 * @value: for the policy
 * @link: for the policy
 *
 * The policy owns its fields from insert() until remove(), and finds them
 * uninitialised.
 */
struct vmp_page {
	u32 last_use;
	u8 age;
	u8 queue;
	u32 value;
	struct list_head link;
};

/**
 * struct vmp_history - all that is remembered of a page while it is not resident
 * @last_use: when the page was last seen in use
 * @shadow: what remove() returned when the page was evicted; 0 if nothing is known
 */
struct vmp_history {
	u32 last_use;
	u32 shadow;
};

struct vmp_set;

/**
 * struct vmp_host - what a policy may ask of its host about a page
 * @test_and_clear_referenced: tells whether the page was used since the last
 *	call. The access that faults a page in counts. Ticks keep their own copy
 *	of the bit and do not disturb this one. Each call walks page tables, and
 *	a use may go unseen until the TLB flush that ends the next batch of victims.
 * @is_referenced: gives the same answer, and leaves the bit alone
 * @is_dirty: tells whether evicting the page would cost a write. In victim()
 *	and sampled(), it needs no walk of its own after either call above.
 * @schedule_clean: asks for a dirty page to be written in the background while
 *	it stays in the set. Returns false if too many pages are waiting, or if
 *	cleaning is on demand.
 */
struct vmp_host {
	bool (*test_and_clear_referenced)(struct vmp_set *set, struct vmp_page *page);
	bool (*is_referenced)(struct vmp_set *set, struct vmp_page *page);
	bool (*is_dirty)(struct vmp_set *set, struct vmp_page *page);
	bool (*schedule_clean)(struct vmp_set *set, struct vmp_page *page);
};

/**
 * struct vmp_set - the pages of one region that may be evicted, so not the pinned ones
 * @policy: the policy that orders the pages
 * @host: the host's operations
 * @host_state: for the host, during one of its calls into the policy
 * @state: the policy's state_size bytes, which are zeroed before init()
 * @count: the pages in the set
 * @capacity: the frames that the set may fill, which can change at any time
 * @now: the virtual time, which wraps, and stands still between ticks
 * @tau: the working-set window, in the same unit
 */
struct vmp_set {
	const struct vmp_policy *policy;
	const struct vmp_host *host;
	void *host_state;
	void *state;
	unsigned long count;
	unsigned long capacity;
	u32 now;
	u32 tau;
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

/* These are the live policies. The default comes first, and NULL ends the array. */
extern const struct vmp_policy *const vmp_policies[];

/**
 * vmp_policy_find() - look a live policy up
 * @name: what users call it
 *
 * Return: the policy, or NULL.
 */
const struct vmp_policy *vmp_policy_find(const char *name);

static inline bool vmp_in_window(const struct vmp_set *set, u32 last_use)
{
	return set->now - last_use < set->tau;
}

/* Ages a page by one tick. A page that is faulted in starts at age 0, used now. */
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
