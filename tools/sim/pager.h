/* SPDX-License-Identifier: GPL-2.0 */
/* Simulates the machine: frames, an MMU, and what the module does around a policy. */
#ifndef SIM_PAGER_H
#define SIM_PAGER_H

#include "policy/replace/parts/queue.h"
#include "sim/config.h"
#include "sim/ideal.h"

#define PAGER_MAX_CLEANING	32

enum pager_state { PAGER_ABSENT, PAGER_MAPPED, PAGER_BUFFERED };

/**
 * struct pager_page - a page of the trace
 * @page: the part that the policy sees
 * @shadow: what the policy returned when it last gave the page up
 * @slot: its frame, unless it is absent
 * @tlb_epoch: the TLB holds the page while this equals the pager's
 * @state: an enum pager_state
 * @referenced: the policy's copy of the reference bit
 * @ticked: the tick's copy of the reference bit
 * @dirty: evicting it would cost a write
 */
struct pager_page {
	struct vmp_page page;
	uint32_t shadow;
	uint32_t slot;
	uint32_t tlb_epoch;
	uint8_t state;
	bool referenced;
	bool ticked;
	bool dirty;
};

/**
 * struct pager - the simulated machine
 * @set: the mapped pages, under one of the module's policies
 * @ideal: used in place of @set, if ideal.policy is not NULL
 * @config: the resolved configuration
 * @result: where events are counted
 * @pages: the trace's pages, by id
 * @slots: the page in each frame, or SIM_NO_PAGE
 * @free_slots: a stack of the free frames, which begins at index @resident
 * @slot_count: the number of frames
 * @resident: the frames in use
 * @quota: the frames that may be in use
 * @buffer: the free-page buffer, of victims that still have their frames
 * @cleaning: pages that are being written in the background
 * @cleaning_count: the number of pages in @cleaning
 * @tlb_epoch: incremented to flush the TLB
 * @evicted: the last page to lose its frame
 */
struct pager {
	struct vmp_set set;
	struct ideal ideal;
	const struct sim_config *config;
	struct sim_result *result;
	struct pager_page *pages;
	uint32_t *slots;
	uint32_t *free_slots;
	size_t slot_count;
	size_t resident;
	size_t quota;
	struct vmp_queue buffer;
	struct pager_page *cleaning[PAGER_MAX_CLEANING];
	unsigned int cleaning_count;
	uint32_t tlb_epoch;
	uint32_t evicted;
};

/**
 * pager_init() - set up a machine with no page resident
 * @pager: the pager
 * @trace: the trace that will be played
 * @config: the resolved configuration, whose policy must exist
 * @result: where events are counted
 *
 * The pager keeps @config and @result. Call pager_free() even if this fails.
 *
 * Return: 0 or -ENOMEM.
 */
int pager_init(struct pager *pager, const struct trace *trace, const struct sim_config *config,
	       struct sim_result *result);

/**
 * pager_free() - free what pager_init() allocated
 * @pager: the pager
 */
void pager_free(struct pager *pager);

/**
 * pager_fault() - map a page, from the free-page buffer or into a frame, evicting if need be
 * @pager: the pager
 * @page: a page that is not mapped
 */
void pager_fault(struct pager *pager, struct pager_page *page);

/**
 * pager_tick() - age the pages and tell the policy, unless it is an ideal one
 * @pager: the pager
 * @now: the references so far
 */
void pager_tick(struct pager *pager, uint32_t now);

/**
 * pager_set_quota() - change the quota, and evict the pages beyond it
 * @pager: the pager
 * @quota: the frames that may be in use
 */
void pager_set_quota(struct pager *pager, size_t quota);

/**
 * pager_access() - make one reference, faulting if need be
 * @pager: the pager
 * @ref: an element of &trace.refs
 * @position: its index in the trace
 */
static inline void pager_access(struct pager *pager, uint32_t ref, size_t position)
{
	struct pager_page *page = &pager->pages[trace_ref_page(ref)];

	if (page->state != PAGER_MAPPED)
		pager_fault(pager, page);
	/* As on hardware, a use that hits the TLB does not set a cleared bit again. */
	if (page->tlb_epoch != pager->tlb_epoch) {
		page->tlb_epoch = pager->tlb_epoch;
		page->referenced = true;
		page->ticked = true;
	}
	page->dirty |= trace_ref_is_write(ref);
	if (pager->ideal.policy)
		pager->ideal.policy->use(&pager->ideal, trace_ref_page(ref), position);
}

#endif /* SIM_PAGER_H */
