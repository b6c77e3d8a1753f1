/* SPDX-License-Identifier: GPL-2.0 */
/* Sampling, which reads the accessed bits to age a region's pages and count its working set. */
#ifndef VMP_CONTROL_SAMPLING_H
#define VMP_CONTROL_SAMPLING_H

#include "core/region.h"

/**
 * vmp_sample_is_due() - tell whether enough virtual time has passed for another sample
 * @region: the region
 *
 * Context: Called with region->lock held.
 * Return: true if it has.
 */
bool vmp_sample_is_due(struct vmp_region *region);

/**
 * vmp_sample() - sample a region
 * @region: the region
 * @ages: NULL, or a histogram that receives the ages of the pages that could be evicted
 *
 * Context: Called with region->lock held. May drop and retake it.
 */
void vmp_sample(struct vmp_region *region, struct vmp_age_histogram *ages);

/**
 * vmp_sample_watch() - have a region sampled at every tick for the next second
 * @region: a region whose pages a user is listing
 */
void vmp_sample_watch(struct vmp_region *region);

#endif /* VMP_CONTROL_SAMPLING_H */
