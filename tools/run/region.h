/* SPDX-License-Identifier: GPL-2.0 */
/* Opens the region that a program will inherit. */
#ifndef RUN_REGION_H
#define RUN_REGION_H

#include "lib/libvmpolicy.h"
#include "preload/handoff.h"

/**
 * open_region_for_program() - open a region on a descriptor that stays open across exec
 * @settings: the settings asked for; receives all of the region's
 * @handoff: receives what tells the program about the region
 *
 * Return: 0, or non-zero after printing the cause.
 */
int open_region_for_program(struct vmpolicy_settings *settings, struct handoff *handoff);

#endif /* RUN_REGION_H */
