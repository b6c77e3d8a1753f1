/* SPDX-License-Identifier: GPL-2.0 */
/* The contract of the policies that must see every reference, which only a simulator can show. */
#ifndef SIM_IDEAL_H
#define SIM_IDEAL_H

#include "trace/trace.h"

/**
 * struct ideal - one run of an ideal policy
 * @policy: the policy
 * @trace: the trace that it is shown, whose dense ids name the pages
 * @quota: the frames that may be in use, which PFF can change between two references
 * @state: what the policy's create() returned
 */
struct ideal {
	const struct ideal_policy *policy;
	const struct trace *trace;
	size_t quota;
	void *state;
};

/**
 * struct ideal_policy - a policy that sees every reference
 * @name: what users call it
 * @summary: one line for help texts
 * @create: returns a state with no page resident, which free() can release; or NULL if memory
 *	is short. The quota will never be higher than it is during this call.
 * @fault: optional; announces a page that is not resident, before any eviction for its sake
 * @evict: gives up a resident page, of which there is at least one, and returns it
 * @use: shows a reference and its index in the trace. If the page is not resident it becomes
 *	so, and a frame is free.
 */
struct ideal_policy {
	const char *name;
	const char *summary;
	void *(*create)(const struct ideal *ideal);
	void (*fault)(struct ideal *ideal, uint32_t page);
	uint32_t (*evict)(struct ideal *ideal);
	void (*use)(struct ideal *ideal, uint32_t page, size_t position);
};

/* This declares each ideal policy, and then the array of them all, which NULL ends. */
extern const struct ideal_policy
#define IDEAL_POLICY(id) ideal_##id,
#include "sim/ideal_list.h"
#undef IDEAL_POLICY
	*const ideal_policies[];

/**
 * ideal_policy_find() - look a policy up
 * @name: its exact name
 *
 * Return: the policy, or NULL.
 */
const struct ideal_policy *ideal_policy_find(const char *name);

#endif /* SIM_IDEAL_H */
