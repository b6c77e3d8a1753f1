/* SPDX-License-Identifier: GPL-2.0 */
/* Sampling, which reads the accessed bits to age a region's pages and count its working set. */
#ifndef VMP_CONTROL_SAMPLING_H
#define VMP_CONTROL_SAMPLING_H

#include "core/region.h"

/**
 * vmp_sample_if_due() - sample a region, if enough virtual time has passed
 * @region: the region
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: true if the region was sampled.
 */
bool vmp_sample_if_due(struct vmp_region *region);

/**
 * vmp_sample_watch() - have a region sampled at every tick for the next second
 * @region: a region whose pages a user is listing
 */
void vmp_sample_watch(struct vmp_region *region);

#endif /* VMP_CONTROL_SAMPLING_H */
