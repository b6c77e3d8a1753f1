/* SPDX-License-Identifier: GPL-2.0 */
/* Declares the policies in list.h and their table. Each is defined in the file of its name. */
#ifndef VMP_TABLE_H
#define VMP_TABLE_H

#include "policy/policy.h"

extern const struct vmp_policy
#define VMP_POLICY(id) vmp_##id,
#include "policy/replace/list.h"
#undef VMP_POLICY
	*const vmp_policies[];

#endif /* VMP_TABLE_H */
