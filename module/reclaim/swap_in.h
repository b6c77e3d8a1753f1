/* SPDX-License-Identifier: GPL-2.0 */
/* The reverse of an eviction: filling a frame from the store, or with zeroes. */
#ifndef VMP_RECLAIM_SWAP_IN_H
#define VMP_RECLAIM_SWAP_IN_H

#include "core/frame.h"

/**
 * vmp_swap_in() - bind a frame to a slot that has none, and fill it
 * @frame: an unbound frame, which is UNLISTED on success and freed on failure
 * @space: the page's space
 * @index: the page's index
 * @slot: the page's slot
 * @write: whether the page is about to be written
 *
 * Context: Called with region->lock held. Drops and retakes it.
 * Return: %VMP_OK; a failure of vmp_store_read(); or %VMP_FRAME_BUSY if a relative
 * has restored the page first.
 */
enum vmp_status vmp_swap_in(struct vmp_frame *frame, struct vmp_space *space, pgoff_t index,
			    struct vmp_slot *slot, bool write);

#endif /* VMP_RECLAIM_SWAP_IN_H */
