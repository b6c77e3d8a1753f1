/* SPDX-License-Identifier: GPL-2.0 */
/* The module's side of the contract in policy/policy.h. */
#ifndef VMP_POLICY_HOST_H
#define VMP_POLICY_HOST_H

#include "core/region.h"

/* Takes the region's lock. Changes nothing on -ENOMEM. */
int vmp_policy_switch(struct vmp_region *region, const struct vmp_policy *policy);

/* Tells the policy its capacity and window; needs the region's lock. */
void vmp_policy_refresh(struct vmp_region *region);

#endif /* VMP_POLICY_HOST_H */
