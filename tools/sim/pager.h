/* SPDX-License-Identifier: GPL-2.0 */
/* The simulated machine: frames, an MMU, and what the module does around a policy. */
#ifndef SIM_PAGER_H
#define SIM_PAGER_H

#include "policy/replace/queue.h"
#include "sim/config.h"
#include "sim/ideal.h"

#define PAGER_MAX_CLEANING	32

enum pager_state { PAGER_ABSENT, PAGER_MAPPED, PAGER_BUFFERED };

struct pager_page {
	struct vmp_page page;
	uint32_t shadow;
	uint32_t slot;
	uint32_t tlb_epoch;	/* the TLB holds the page while this is the pager's */
	uint8_t state;
	bool referenced;	/* the policy's copy of the bit */
	bool ticked;		/* the tick's copy */
	bool dirty;
};

struct pager {
	struct vmp_set set;
	struct ideal *ideal;	/* in place of set.policy */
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
	uint32_t evicted;	/* the last page to lose its frame */
};

/* The policy must exist. Call pager_free() even if this fails. */
int pager_init(struct pager *pager, const struct trace *trace, const struct sim_config *config,
	       struct sim_result *result);
void pager_free(struct pager *pager);
void pager_fault(struct pager *pager, struct pager_page *page);
void pager_tick(struct pager *pager, uint32_t now);
void pager_set_quota(struct pager *pager, size_t quota);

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
	if (pager->ideal)
		ideal_use(pager->ideal, trace_ref_page(ref), position);
}

#endif /* SIM_PAGER_H */
