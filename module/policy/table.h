/* SPDX-License-Identifier: GPL-2.0 */
/* The live policies, each defined in the file of its name. */
#ifndef VMP_TABLE_H
#define VMP_TABLE_H

#include "policy.h"

extern const struct vmp_policy vmp_wsclock;
extern const struct vmp_policy vmp_clock;
extern const struct vmp_policy vmp_fifo;

#endif /* VMP_TABLE_H */
