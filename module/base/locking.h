/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The order of the module's locks, and how memory is allocated under them.
 *
 *   the module's parameter lock, or stepping_lock in api/stepping.c
 *     mm->mmap_lock, or a VMA's lock
 *       private_spaces_lock		in vma/private_space.c
 *         vmp_regions_lock		guards the list of regions, and balancing
 *           region->borrowers		only tried, except at teardown
 *             recompress_lock		in reclaim/recompress.c
 *               compressor->lock, or a decoder's in store/cluster.c
 *                 mapping->i_mmap_rwsem
 *                   the MMU notifier	in vma/notifier.c
 *                     region->lock	never two at once
 *                       one spinlock: service->cow_lock or ->cost_lock, that of a page
 *                       table, a size class or a trace, or held_lock in base/work.c
 *
 * The notifier takes region->lock, and the kernel calls notifiers when it unmaps
 * a page and when it reclaims memory. So under region->lock nothing is unmapped,
 * no allocation may wait, and i_mmap_rwsem and a folio's lock are only tried.
 * Eviction runs under many of these locks, so it only tries a victim's mmap_lock.
 *
 * The shrinkers take compressor->lock, and a cgroup can throttle an allocation for
 * seconds, so none may wait under that lock either. The shrinkers never wait for a
 * busy frame, and nor does the notifier when reclaim calls it, so a task that has
 * made a frame busy may allocate freely.
 */
#ifndef VMP_BASE_LOCKING_H
#define VMP_BASE_LOCKING_H

#include <linux/gfp.h>

/* The flags for allocating under region->lock. Such an allocation needs a way to try again. */
#define VMP_GFP_LOCKED	(GFP_NOWAIT | __GFP_NOWARN)

#endif /* VMP_BASE_LOCKING_H */
