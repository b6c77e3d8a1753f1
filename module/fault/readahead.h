/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Restoring pages before they are touched: along a stream of faults, which
 * policy/readahead.c detects, or on the user's advice.
 */
#ifndef VMP_FAULT_READAHEAD_H
#define VMP_FAULT_READAHEAD_H

#include "fault/fetch.h"

/**
 * vmp_read_ahead() - restore the pages that are likely to follow a major fault
 * @fetch: the fault, whose own page is still stored
 * @vma: the VMA that the fault has locked
 *
 * The frames stay READAHEAD until they are touched or mapped, so that no
 * replacement policy has to know about read-ahead.
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: the part of the run that it has gone through.
 */
struct vmp_run vmp_read_ahead(struct vmp_fetch *fetch, struct vm_area_struct *vma);

/**
 * vmp_read_ahead_map() - spare a stream that has proved itself a fault for each page
 * @fetch: the fault, whose own page has been mapped
 * @vma: the VMA that the fault has locked
 *
 * Context: Called with region->lock held, and keeps it.
 */
void vmp_read_ahead_map(const struct vmp_fetch *fetch, struct vm_area_struct *vma);

/**
 * vmp_read_range() - restore the stored pages of a range, as far as the quota allows
 * @space: the space
 * @first: the first page of the range
 * @last: the last page of the range
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: %VMP_OK or %VMP_KILLED.
 */
enum vmp_status vmp_read_range(struct vmp_space *space, pgoff_t first, pgoff_t last);

/**
 * vmp_hint_set() - record how to read ahead in a range
 * @space: the space, which forgets its oldest hint if it has %VMP_HINTS already
 * @first: the first page of the range
 * @last: the last page of the range
 * @advice: %VMPOLICY_ADVISE_NORMAL, %VMPOLICY_ADVISE_SEQUENTIAL or %VMPOLICY_ADVISE_RANDOM
 *
 * Context: Called with region->lock held.
 */
void vmp_hint_set(struct vmp_space *space, pgoff_t first, pgoff_t last, unsigned int advice);

/**
 * vmp_hint_forget() - drop the hints of a range that is being unmapped
 * @space: the space
 * @first: the first page of the range
 * @last: the last page of the range
 *
 * Context: Takes region->lock.
 */
void vmp_hint_forget(struct vmp_space *space, pgoff_t first, pgoff_t last);

#endif /* VMP_FAULT_READAHEAD_H */
