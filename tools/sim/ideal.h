/* SPDX-License-Identifier: GPL-2.0 */
/* The policies that must see every reference, which only a simulator can show them. */
#ifndef SIM_IDEAL_H
#define SIM_IDEAL_H

#include "trace/trace.h"

struct ideal;

struct ideal_policy {
	const char *name;
	const char *summary;
	bool sees_future;
	/* Of a page that is used at @position. The lowest rank is evicted. */
	uint64_t (*rank)(const struct ideal *ideal, uint32_t page, size_t position);
};

/* Ends in one without a name. */
extern const struct ideal_policy ideal_policies[];

const struct ideal_policy *ideal_policy_find(const char *name);

/* NULL if memory is short. */
struct ideal *ideal_create(const struct ideal_policy *policy, const struct trace *trace,
			   size_t frames);
void ideal_destroy(struct ideal *ideal);
/* Shows it a reference. A page that is not resident becomes so, and needs a free frame. */
void ideal_use(struct ideal *ideal, uint32_t page, size_t position);
uint32_t ideal_evict(struct ideal *ideal);

#endif /* SIM_IDEAL_H */
