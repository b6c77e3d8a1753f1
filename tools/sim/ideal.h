/* SPDX-License-Identifier: GPL-2.0 */
/* Implements the policies that must see every reference, which only a simulator can show them. */
#ifndef SIM_IDEAL_H
#define SIM_IDEAL_H

#include "trace/trace.h"

struct ideal;

/**
 * struct ideal_policy - a policy that ranks the resident pages
 * @name: what users call it
 * @summary: one line for help texts
 * @sees_future: @rank needs the position of each page's next use
 * @rank: ranks a page that is used at a position; the lowest rank is evicted
 */
struct ideal_policy {
	const char *name;
	const char *summary;
	bool sees_future;
	uint64_t (*rank)(const struct ideal *ideal, uint32_t page, size_t position);
};

/* This lists the ideal policies, and ends with one that has no name. */
extern const struct ideal_policy ideal_policies[];

/**
 * ideal_policy_find() - look a policy up
 * @name: its exact name
 *
 * Return: the policy, or NULL.
 */
const struct ideal_policy *ideal_policy_find(const char *name);

/**
 * ideal_create() - start a policy with no page resident
 * @policy: the policy
 * @trace: the trace that it will be shown
 * @frames: the most pages that will be resident
 *
 * Return: its state, for ideal_destroy(); or NULL if memory is short.
 */
struct ideal *ideal_create(const struct ideal_policy *policy, const struct trace *trace,
			   size_t frames);

/**
 * ideal_destroy() - free a policy's state
 * @ideal: the state, or NULL
 */
void ideal_destroy(struct ideal *ideal);

/**
 * ideal_use() - show the policy a reference
 * @ideal: the policy's state
 * @page: the page; if it is not resident it becomes so, and a frame must be free
 * @position: the reference's index in the trace
 */
void ideal_use(struct ideal *ideal, uint32_t page, size_t position);

/**
 * ideal_evict() - remove the resident page of the lowest rank, of which there must be one
 * @ideal: the policy's state
 *
 * Return: that page.
 */
uint32_t ideal_evict(struct ideal *ideal);

#endif /* SIM_IDEAL_H */
