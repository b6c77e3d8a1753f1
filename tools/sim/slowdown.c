// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/minmax.h>
#include <stdlib.h>

#include "sim/slowdown.h"

/* Costs are counted in such parts of a reference, so that a short tick's budget is not zero. */
#define PARTS	1000

int sim_slowdown_init(struct sim_slowdown *slowdown, const struct trace *trace,
		      uint32_t budget_ppm)
{
	*slowdown = (struct sim_slowdown){
		.controller.budget_ppm = budget_ppm,
		.trace = trace,
		.last_use = calloc(trace->pages, sizeof(*slowdown->last_use)),
	};
	return slowdown->last_use ? 0 : -ENOMEM;
}

/* Returns the number of first touches. */
static uint64_t note_uses(struct sim_slowdown *slowdown, size_t position)
{
	uint64_t first_touches = 0;

	for (size_t at = slowdown->position; at < position; at++) {
		uint32_t *last_use = &slowdown->last_use[trace_ref_page(slowdown->trace->refs[at])];

		if (!*last_use)
			first_touches++;
		else if (*last_use < slowdown->position)
			vmp_age_histogram_add(&slowdown->controller.reuses,
					      slowdown->position - *last_use);
		*last_use = position;
	}
	return first_touches;
}

/* Half of the cost of a fault is that of the eviction before it. */
static void charge(struct sim_slowdown *slowdown, const struct pager *pager, uint64_t references,
		   uint64_t refaults)
{
	uint64_t half = (uint64_t)pager->config->fault_cost * PARTS / 2;
	uint64_t evictions = pager->result->faults - pager->resident - slowdown->evictions;

	vmp_slowdown_charge(&slowdown->controller, &(struct vmp_paging_cost){
		.run = references * PARTS + refaults * half,
		.faults = refaults * half,
		.background = evictions * half,
		.refaults = refaults,
		.evictions = evictions,
	}, (uint64_t)pager->config->tau * PARTS);
	slowdown->evictions += evictions;
}

static void release_cold_pages(struct sim_slowdown *slowdown, struct pager *pager)
{
	struct vmp_age_histogram ages = {};
	unsigned long cold;

	for (size_t slot = 0; slot < pager->slot_count; slot++)
		if (pager->slots[slot] != SIM_NO_PAGE)
			vmp_age_histogram_add(&ages, slowdown->position -
						     slowdown->last_use[pager->slots[slot]]);
	cold = vmp_slowdown_plan(&slowdown->controller, &ages).pages;
	if (!cold)
		return;
	pager_set_quota(pager, max(pager->resident - cold, 1));
	pager_set_quota(pager, pager->config->frames);
	charge(slowdown, pager, 0, 0);
}

void sim_slowdown_tick(struct sim_slowdown *slowdown, struct pager *pager, size_t position)
{
	uint64_t faults = pager->result->faults - slowdown->faults;
	uint64_t first_touches = note_uses(slowdown, position);

	charge(slowdown, pager, position - slowdown->position, faults - first_touches);
	slowdown->faults += faults;
	slowdown->position = position;
	release_cold_pages(slowdown, pager);
}
