/* SPDX-License-Identifier: GPL-2.0 */
/* Pins, by which a user keeps pages resident. */
#ifndef VMP_FAULT_PIN_H
#define VMP_FAULT_PIN_H

#include "core/space.h"

/**
 * vmp_pin_range() - bring a range in, and make its frames PINNED
 * @space: the space
 * @first: the first page of the range
 * @last: the last page of the range
 *
 * Context: Called with region->lock held. Drops and retakes it.
 * Return: 0; -ENOMEM if the pins would pass RLIMIT_MEMLOCK, half of the pool, or
 * most of the region's limit; or the errno for a page that could not be brought in.
 */
int vmp_pin_range(struct vmp_space *space, pgoff_t first, pgoff_t last);

/**
 * vmp_unpin_range() - give the PINNED frames of a range back to the policy
 * @space: the space
 * @first: the first page of the range
 * @last: the last page of the range
 *
 * Context: Called with region->lock held. Drops and retakes it.
 */
void vmp_unpin_range(struct vmp_space *space, pgoff_t first, pgoff_t last);

#endif /* VMP_FAULT_PIN_H */
