/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Telling the reclaim of a cgroup how much it has achieved.
 *
 * From Linux 6.4 on, that reclaim ignores what shrinkers say they have freed. It would
 * ask for frames until none was left, and a write to memory.reclaim would then fail.
 * It does count the page cache that it drops. So for each page of RAM that it frees,
 * the module puts one clean page, a receipt, into the cgroup's page cache. The kernel
 * reclaims those as it does any others, and stops when it has enough.
 *
 * The receipts lie in the page cache of the inode of the region's shared space, which
 * is otherwise empty, at indexes that cannot be mapped. They go with that inode.
 */
#ifndef VMP_RECLAIM_RECEIPTS_H
#define VMP_RECLAIM_RECEIPTS_H

#include "core/space.h"

/**
 * vmp_receipts_issue() - add receipts to the cgroup of a region
 * @region: the region
 * @count: how many. Without memory for them, they are left out.
 *
 * Context: Called in reclaim. Takes region->lock.
 */
void vmp_receipts_issue(struct vmp_region *region, unsigned long count);

/**
 * vmp_receipts_cancel() - drop a region's receipts
 * @region: the region
 */
void vmp_receipts_cancel(struct vmp_region *region);

/**
 * vmp_receipts_unclaimed() - count the receipts that the kernel has yet to reclaim
 * @region: a borrowed region
 *
 * Return: their number.
 */
unsigned long vmp_receipts_unclaimed(const struct vmp_region *region);

#endif /* VMP_RECLAIM_RECEIPTS_H */
