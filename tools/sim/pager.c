// SPDX-License-Identifier: GPL-2.0
/*
 * Implements the host's side of the contract in policy.h. A policy learns no more here than
 * it does in the module.
 */
#include <errno.h>
#include <linux/minmax.h>
#include <stdlib.h>

#include "sim/pager.h"

static struct pager *pager_of(struct vmp_set *set)
{
	return container_of(set, struct pager, set);
}

static struct pager_page *page_of(struct vmp_page *page)
{
	return container_of(page, struct pager_page, page);
}

static bool is_referenced(struct vmp_set *set, struct vmp_page *page)
{
	pager_of(set)->result->bit_tests++;
	return page_of(page)->referenced;
}

static bool test_and_clear_referenced(struct vmp_set *set, struct vmp_page *page)
{
	bool referenced = is_referenced(set, page);

	page_of(page)->referenced = false;
	return referenced;
}

static bool is_dirty(struct vmp_set *set, struct vmp_page *page)
{
	return page_of(page)->dirty;
}

static bool schedule_clean(struct vmp_set *set, struct vmp_page *page)
{
	struct pager *pager = pager_of(set);

	if (pager->config->clean_on_demand || pager->cleaning_count == PAGER_MAX_CLEANING)
		return false;
	pager->cleaning[pager->cleaning_count++] = page_of(page);
	return true;
}

static const struct vmp_host pager_host = {
	.test_and_clear_referenced	= test_and_clear_referenced,
	.is_referenced			= is_referenced,
	.is_dirty			= is_dirty,
	.schedule_clean			= schedule_clean,
};

int pager_init(struct pager *pager, const struct trace *trace, const struct sim_config *config,
	       struct sim_result *result)
{
	const struct vmp_policy *policy = vmp_policy_find(config->policy);
	size_t slot, slots = min(config->frames, trace->pages);

	*pager = (struct pager){
		.set = { .policy = policy, .host = &pager_host, .tau = config->tau },
		.ideal = { .policy = ideal_policy_find(config->policy), .trace = trace },
		.config = config,
		.result = result,
		.slot_count = slots,
		.tlb_epoch = 1,
	};
	vmp_queue_init(&pager->buffer);
	pager_set_quota(pager, config->frames);

	pager->pages = calloc(trace->pages, sizeof(*pager->pages));
	pager->slots = calloc(slots, sizeof(*pager->slots));
	pager->free_slots = calloc(slots, sizeof(*pager->free_slots));
	if (!pager->pages || !pager->slots || !pager->free_slots)
		return -ENOMEM;
	for (slot = 0; slot < slots; slot++) {
		pager->slots[slot] = SIM_NO_PAGE;
		pager->free_slots[slot] = slot;
	}

	if (!policy) {
		pager->ideal.state = pager->ideal.policy->create(&pager->ideal);
		return pager->ideal.state ? 0 : -ENOMEM;
	}
	pager->set.state = calloc(1, policy->state_size);
	if (!pager->set.state)
		return -ENOMEM;
	policy->init(&pager->set);
	return 0;
}

void pager_free(struct pager *pager)
{
	free(pager->ideal.state);
	free(pager->set.state);
	free(pager->pages);
	free(pager->slots);
	free(pager->free_slots);
}

static void write_back(struct pager *pager, struct pager_page *page)
{
	pager->result->writebacks += page->dirty;
	page->dirty = false;
}

/* Completes the background writes, which last until the next batch of victims or the next tick. */
static void finish_cleaning(struct pager *pager)
{
	while (pager->cleaning_count)
		write_back(pager, pager->cleaning[--pager->cleaning_count]);
}

static void unmap_page(struct pager *pager, struct vmp_page *page, bool is_victim)
{
	page_of(page)->shadow = vmp_set_remove(&pager->set, page, is_victim);
	page_of(page)->state = PAGER_BUFFERED;
	vmp_queue_add(&pager->buffer, page);
	pager->result->victims++;
}

static void unmap_batch(struct pager *pager)
{
	unsigned long batch = clamp(pager->set.count / 32, 1, pager->config->batch);

	finish_cleaning(pager);
	while (batch--)
		unmap_page(pager, pager->set.policy->victim(&pager->set), true);
	pager->tlb_epoch++;
}

static void release_frame(struct pager *pager, struct pager_page *page)
{
	write_back(pager, page);
	page->state = PAGER_ABSENT;
	pager->slots[page->slot] = SIM_NO_PAGE;
	/* The free slots are a stack that begins at index `resident`. */
	pager->free_slots[--pager->resident] = page->slot;
	pager->evicted = page - pager->pages;
}

static void release_buffered(struct pager *pager)
{
	struct vmp_page *page = vmp_queue_first(&pager->buffer);

	vmp_queue_del(&pager->buffer, page);
	release_frame(pager, page_of(page));
}

static void evict_page(struct pager *pager)
{
	if (pager->ideal.policy) {
		pager->result->victims++;
		release_frame(pager, &pager->pages[pager->ideal.policy->evict(&pager->ideal)]);
		return;
	}
	while (pager->buffer.count <= min(pager->config->buffer, pager->resident / 16))
		unmap_batch(pager);
	release_buffered(pager);
}

void pager_fault(struct pager *pager, struct pager_page *page)
{
	struct vmp_history history = { page->page.last_use, page->shadow };

	if (page->state == PAGER_BUFFERED) {
		vmp_queue_del(&pager->buffer, &page->page);
		pager->result->rescues++;
	} else {
		if (pager->ideal.policy && pager->ideal.policy->fault)
			pager->ideal.policy->fault(&pager->ideal, page - pager->pages);
		if (pager->resident == pager->quota)
			evict_page(pager);
		page->slot = pager->free_slots[pager->resident++];
		pager->slots[page->slot] = page - pager->pages;
		pager->result->faults++;
	}

	page->state = PAGER_MAPPED;
	page->page.last_use = pager->set.now;
	page->page.age = 0;
	/* The page is not mapped yet, so the access that faulted sets the bit after insert(). */
	page->referenced = false;
	page->tlb_epoch = pager->tlb_epoch - 1;
	if (!pager->ideal.policy)
		vmp_set_insert(&pager->set, &page->page, history);
}

static void age_pages(struct pager *pager)
{
	struct vmp_set *set = &pager->set;
	size_t slot;

	for (slot = 0; slot < pager->slot_count; slot++) {
		struct pager_page *page;

		if (pager->slots[slot] == SIM_NO_PAGE)
			continue;
		page = &pager->pages[pager->slots[slot]];
		if (page->state != PAGER_MAPPED)
			continue;
		vmp_page_age(&page->page, page->ticked, set->now);
		if (set->policy->sampled)
			set->policy->sampled(set, &page->page, page->ticked);
		page->ticked = false;
	}
}

static void release_surplus(struct pager *pager)
{
	struct vmp_set *set = &pager->set;

	while (set->count) {
		struct vmp_page *page = set->policy->surplus(set);

		if (!page)
			break;
		unmap_page(pager, page, true);
		release_buffered(pager);
	}
}

void pager_tick(struct pager *pager, uint32_t now)
{
	struct vmp_set *set = &pager->set;

	if (pager->ideal.policy)
		return;
	finish_cleaning(pager);
	set->now = now;
	age_pages(pager);
	if (set->policy->tick)
		set->policy->tick(set);
	if (set->policy->surplus)
		release_surplus(pager);
	pager->tlb_epoch++;
}

void pager_set_quota(struct pager *pager, size_t quota)
{
	pager->quota = quota;
	pager->set.capacity = quota;
	pager->ideal.quota = quota;
	while (pager->resident > quota)
		evict_page(pager);
}
