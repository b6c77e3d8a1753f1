/* SPDX-License-Identifier: GPL-2.0 */
/* Declares the policies that the module offers. Each is defined in the file of its name. */
#ifndef VMP_TABLE_H
#define VMP_TABLE_H

#include "policy/policy.h"

extern const struct vmp_policy vmp_wsclock;
extern const struct vmp_policy vmp_adaptive;
extern const struct vmp_policy vmp_aging;
extern const struct vmp_policy vmp_ws;
extern const struct vmp_policy vmp_clock;
extern const struct vmp_policy vmp_clock_dirty;
extern const struct vmp_policy vmp_nru;
extern const struct vmp_policy vmp_two_hand;
extern const struct vmp_policy vmp_nfu;
extern const struct vmp_policy vmp_fifo;
extern const struct vmp_policy vmp_lifo;
extern const struct vmp_policy vmp_random;

#endif /* VMP_TABLE_H */
