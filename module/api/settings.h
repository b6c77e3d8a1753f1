/* SPDX-License-Identifier: GPL-2.0 */
/* A region's settings, as the ioctls see them. These take its lock. */
#ifndef VMP_SETTINGS_H
#define VMP_SETTINGS_H

#include "core/region.h"

int vmp_settings_get(struct vmp_region *region, struct vmpolicy_settings *settings);
int vmp_settings_set(struct vmp_region *region, const struct vmpolicy_settings *settings);

#endif /* VMP_SETTINGS_H */
