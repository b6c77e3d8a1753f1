/* SPDX-License-Identifier: GPL-2.0 */
/* Declares the policies that the module offers. Each is defined in the file of its name. */
#ifndef VMP_TABLE_H
#define VMP_TABLE_H

#include "policy/policy.h"

#define VMP_POLICY(id) extern const struct vmp_policy vmp_##id;
#include "policy/replace/list.h"
#undef VMP_POLICY

#endif /* VMP_TABLE_H */
