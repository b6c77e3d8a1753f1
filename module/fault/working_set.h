/* SPDX-License-Identifier: GPL-2.0 */
/* Restoring a region's working set in bulk, after a suspension or a long sleep. */
#ifndef VMP_FAULT_WORKING_SET_H
#define VMP_FAULT_WORKING_SET_H

#include "core/region.h"

/**
 * vmp_working_set_restore_next() - restore the next stored page that is within the window
 * @region: the region
 * @cursor: where to start, which is moved past the page
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: false if there is no such page, or no frame for it within the quota.
 */
bool vmp_working_set_restore_next(struct vmp_region *region, struct vmp_cursor *cursor);

/**
 * vmp_working_set_note_fault() - find out whether a region has woken, before a major fault
 * @region: the region
 *
 * While it is waking, each such fault also restores a batch of the working set, so that
 * the program does not outrun the tick that restores the rest.
 *
 * Context: Called with region->lock held. May drop and retake it.
 */
void vmp_working_set_note_fault(struct vmp_region *region);

/**
 * vmp_working_set_finish_waking() - restore the rest of the working set, if a region has woken
 * @region: the region
 *
 * Context: Called with region->lock held. May drop and retake it.
 */
void vmp_working_set_finish_waking(struct vmp_region *region);

#endif /* VMP_FAULT_WORKING_SET_H */
