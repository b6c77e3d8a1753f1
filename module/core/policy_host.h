/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The module's side of the contract in policy/policy.h. It answers the policy's
 * questions from the page tables, and makes the calls in which it asks the most.
 */
#ifndef VMP_CORE_POLICY_HOST_H
#define VMP_CORE_POLICY_HOST_H

#include "core/frame.h"

/**
 * vmp_policy_switch() - give a region a policy, and move its ACTIVE frames to it
 * @region: the region
 * @policy: the policy, which may be the present one
 *
 * Context: Takes region->lock.
 * Return: 0, or -ENOMEM with nothing changed.
 */
int vmp_policy_switch(struct vmp_region *region, const struct vmp_policy *policy);

/**
 * vmp_policy_refresh() - bring the capacity and the window that the policy sees up to date
 * @region: the region
 *
 * Context: Called with region->lock held.
 */
void vmp_policy_refresh(struct vmp_region *region);

/**
 * vmp_policy_isolate_victims() - have the policy choose victims, and make them ISOLATED
 * @region: the region
 * @frames: receives the victims, whose PTEs have been harvested
 * @most: how many to choose, from 1 to region->set.count
 *
 * Context: Called with region->lock held, and keeps it.
 * Return: the number of victims, which is less than @most if the search was long, but never 0.
 */
unsigned int vmp_policy_isolate_victims(struct vmp_region *region, struct vmp_frame **frames,
					unsigned int most);

/**
 * vmp_policy_sampled() - call the policy's sampled(), which must exist
 * @frame: an ACTIVE frame whose PTEs have just been harvested
 * @used: whether the page was used since the last sample
 *
 * Context: Called with region->lock held.
 */
void vmp_policy_sampled(struct vmp_frame *frame, bool used);

#endif /* VMP_CORE_POLICY_HOST_H */
