/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The order of the module's locks, and how memory is allocated under them.
 *
 *   the module's parameter lock, or stepping_lock in api/stepping.c
 *     mm->mmap_lock, or a VMA's lock
 *       private_spaces_lock		in vma/private_space.c
 *         vmp_regions_lock		guards the list of regions, and balancing
 *           region->borrowers		only tried, except at teardown
 *             region->lock		never two at once
 *               held_lock		in base/work.c
 *               folio lock		only tried under region->lock
 *                 mapping->i_mmap_rwsem
 *                   page-table lock
 *           compressor->lock		never under region->lock
 *
 * The shrinker takes region->lock and compressor->lock, so an allocation under
 * either must not call it. The shrinker therefore does nothing for allocations
 * without __GFP_FS. It never waits for a busy frame, so a task that has made a
 * frame busy may allocate freely.
 */
#ifndef VMP_BASE_LOCKING_H
#define VMP_BASE_LOCKING_H

#include <linux/gfp.h>

/*
 * The flags for allocating under region->lock. GFP_NOFS cannot call the OOM
 * killer, and without __GFP_RETRY_MAYFAIL it would retry for ever instead.
 */
#define VMP_GFP_LOCKED	(GFP_NOFS | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

#endif /* VMP_BASE_LOCKING_H */
