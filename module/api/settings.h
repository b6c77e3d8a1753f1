/* SPDX-License-Identifier: GPL-2.0 */
/* The GET_SETTINGS, SET_SETTINGS and SET_SERVICE ioctls. */
#ifndef VMP_API_SETTINGS_H
#define VMP_API_SETTINGS_H

#include "core/region.h"

/**
 * vmp_settings_get() - report a region's settings
 * @region: the region
 * @settings: the ioctl's argument, which receives them
 *
 * Context: Takes region->lock.
 * Return: 0, or -EINVAL if the mask or a reserved field is not zero.
 */
int vmp_settings_get(struct vmp_region *region, struct vmpolicy_settings *settings);

/**
 * vmp_settings_set() - change a region's settings, and evict pages down to a lowered limit
 * @region: the region
 * @settings: the ioctl's argument, whose mask names the fields to change
 * @whole_service: change every region of the service instead
 *
 * Context: Takes vmp_regions_lock and region->lock.
 * Return: 0, or a negative errno with nothing changed but, if memory has run out,
 * the policy of some regions.
 */
int vmp_settings_set(struct vmp_region *region, const struct vmpolicy_settings *settings,
		     bool whole_service);

#endif /* VMP_API_SETTINGS_H */
