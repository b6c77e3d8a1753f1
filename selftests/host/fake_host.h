/* SPDX-License-Identifier: GPL-2.0 */
/* A host for policies whose bits, clock and cleaning a test works by hand. */
#ifndef FAKE_HOST_H
#define FAKE_HOST_H

#include <stdlib.h>

#include "policy/policy.h"

#define FAKE_PAGES	4096

struct fake_page {
	struct vmp_page page;
	u32 shadow;
	bool present, referenced, ticked, dirty, scheduled;
};

struct fake_host {
	struct vmp_set set;
	struct fake_page pages[FAKE_PAGES];
	int end;		/* past the highest page ever inserted */
	unsigned long tests;
	unsigned long strays;	/* calls about pages that are not in the set */
	bool always_referenced;	/* other threads set every bit again at once */
};

static inline struct fake_page *fake_page_of(struct vmp_set *set, struct vmp_page *page)
{
	struct fake_page *fake = container_of(page, struct fake_page, page);

	container_of(set, struct fake_host, set)->strays += !fake->present;
	return fake;
}

static inline bool fake_is_referenced(struct vmp_set *set, struct vmp_page *page)
{
	struct fake_host *host = container_of(set, struct fake_host, set);

	host->tests++;
	return fake_page_of(set, page)->referenced || host->always_referenced;
}

static inline bool fake_test_and_clear(struct vmp_set *set, struct vmp_page *page)
{
	bool referenced = fake_is_referenced(set, page);

	fake_page_of(set, page)->referenced = false;
	return referenced;
}

static inline bool fake_is_dirty(struct vmp_set *set, struct vmp_page *page)
{
	return fake_page_of(set, page)->dirty;
}

static inline bool fake_schedule_clean(struct vmp_set *set, struct vmp_page *page)
{
	fake_page_of(set, page)->scheduled = true;
	return true;
}

/* Begins afresh. There is one host, since each test has a process of its own. */
static inline struct fake_host *fake_start(const char *policy, unsigned long capacity, u32 tau)
{
	static const struct vmp_host operations = {
		fake_test_and_clear, fake_is_referenced, fake_is_dirty, fake_schedule_clean
	};
	static struct fake_host host;

	free(host.set.state);
	host = (struct fake_host){
		.set = { vmp_policy_find(policy), &operations, .capacity = capacity, .tau = tau },
	};
	host.set.state = calloc(1, host.set.policy->state_size);
	host.set.policy->init(&host.set);
	return &host;
}

static inline void fake_use(struct fake_host *host, int id)
{
	host->pages[id].referenced = true;
	host->pages[id].ticked = true;
}

static inline void fake_insert(struct fake_host *host, int id)
{
	struct fake_page *fake = &host->pages[id];
	struct vmp_history history = { fake->page.last_use, fake->shadow };

	/* The policy's own fields arrive uninitialised. */
	*fake = (struct fake_page){
		.page = { .last_use = host->set.now, .queue = 0x5a, .value = 0x5a5a5a5a },
		.present = true,
	};
	if (id >= host->end)
		host->end = id + 1;
	vmp_set_insert(&host->set, &fake->page, history);
	fake_use(host, id);
}

/* Faults in the pages from 0 to @count - 1. */
static inline struct fake_host *fake_fill(const char *policy, int count, u32 tau)
{
	struct fake_host *host = fake_start(policy, count, tau);

	for (int id = 0; id < count; id++)
		fake_insert(host, id);
	return host;
}

/* Returns the page's id, or -1 for none or for one that is not in the set. */
static inline int fake_remove(struct fake_host *host, struct vmp_page *page, bool evicted)
{
	struct fake_page *fake;
	u32 shadow;

	if (!page)
		return -1;
	fake = fake_page_of(&host->set, page);
	if (!fake->present)
		return -1;
	shadow = vmp_set_remove(&host->set, page, evicted);
	fake->shadow = evicted ? shadow : 0;
	fake->present = false;
	return fake - host->pages;
}

static inline int fake_evict(struct fake_host *host)
{
	return fake_remove(host, host->set.policy->victim(&host->set), true);
}

static inline int fake_surplus(struct fake_host *host)
{
	if (!host->set.count || !host->set.policy->surplus)
		return -1;
	return fake_remove(host, host->set.policy->surplus(&host->set), true);
}

/* Uses each page that has a 1 in @bits, and then lets one unit of time pass. */
static inline void fake_tick(struct fake_host *host, const char *bits)
{
	struct vmp_set *set = &host->set;

	for (int id = 0; bits[id]; id++)
		if (bits[id] == '1')
			fake_use(host, id);
	set->now++;
	for (struct fake_page *fake = host->pages; fake < host->pages + host->end; fake++) {
		if (!fake->present)
			continue;
		vmp_page_age(&fake->page, fake->ticked, set->now);
		if (set->policy->sampled)
			set->policy->sampled(set, &fake->page, fake->ticked);
		fake->ticked = false;
	}
	if (set->policy->tick)
		set->policy->tick(set);
}

static inline void fake_idle(struct fake_host *host, int ticks)
{
	while (ticks--)
		fake_tick(host, "");
}

#endif /* FAKE_HOST_H */
