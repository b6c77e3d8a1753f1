/* SPDX-License-Identifier: GPL-2.0 */
/* Evicting the pages that a user names, whatever the policy thinks of them. */
#ifndef VMP_RECLAIM_PAGEOUT_H
#define VMP_RECLAIM_PAGEOUT_H

#include "core/pagemap.h"

/**
 * vmp_pageout_range() - evict a range, except for the pages that are held
 * @space: the space
 * @first: the first page of the range
 * @last: the last page of the range
 *
 * Context: Called with region->lock held. Drops and retakes it.
 * Return: %VMP_OK, %VMP_KILLED, or the failure of vmp_evict_frame() that stopped it.
 */
enum vmp_status vmp_pageout_range(struct vmp_space *space, pgoff_t first, pgoff_t last);

#endif /* VMP_RECLAIM_PAGEOUT_H */
