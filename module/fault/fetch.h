/* SPDX-License-Identifier: GPL-2.0 */
/* Bringing a page into a frame, for a fault or a pin, or before anything asks for it. */
#ifndef VMP_FAULT_FETCH_H
#define VMP_FAULT_FETCH_H

#include "core/frame.h"

/**
 * struct vmp_fetch - one task's request for one page
 * @space: the page's space, which the caller keeps alive
 * @index: the page's index
 * @write: whether the page is about to be written
 * @only_maps: the task needs no frame of its own, but only RAM to map for reading
 * @replaced: NULL, or the RAM of a PTE that has just gone, to which the task has a reference
 * @kind: receives where vmp_fetch_page() found the page
 * @frame: receives the page's frame, or NULL if @only_maps has spared it one
 * @folio: receives the page's RAM, or NULL for the kernel's page of zeroes
 * @ahead: the pages after this one that vmp_read_ahead() has tried to restore
 * @refault: is set if the page had been evicted, or unmapped in order to be
 * @stalled: PSI counts the task as stalled on memory, until vmp_fetch_done()
 * @psi_flags: PSI's state meanwhile
 */
struct vmp_fetch {
	struct vmp_space *space;
	pgoff_t index;
	bool write;
	bool only_maps;
	const struct page *replaced;
	enum vmpolicy_fault_kind kind;
	struct vmp_frame *frame;
	struct folio *folio;
	struct vmp_run ahead;
	bool refault;
	bool stalled;
	unsigned long psi_flags;
};

/**
 * vmp_fetch_page() - find a page in RAM, or get a frame and fill it
 * @fetch: the request
 *
 * This counts as a use of the page. Its frame is not busy, is ACTIVE unless it is
 * pinned or mlocked, and after a request to write is shared with no relative.
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: %VMP_OK, %VMP_CORRUPT, %VMP_POISONED, or one of the failures of vmp_alloc_frame().
 */
enum vmp_status vmp_fetch_page(struct vmp_fetch *fetch);

/**
 * vmp_fetch_begin_stall() - have PSI count the task as stalled on memory, unless it does already
 * @fetch: the request
 */
void vmp_fetch_begin_stall(struct vmp_fetch *fetch);

/**
 * vmp_fetch_done() - end a request, its stall, and its use of a relative's RAM
 * @fetch: the request
 */
void vmp_fetch_done(struct vmp_fetch *fetch);

/**
 * enum vmp_prefetch_result - the outcome of vmp_prefetch_page()
 * @VMP_PREFETCH_RESTORED: The page is resident now.
 * @VMP_PREFETCH_NOT_STORED: The page was resident or a hole, or its space has gone.
 * @VMP_PREFETCH_NO_FRAME: No frame was easy to get.
 * @VMP_PREFETCH_CORRUPT: The page cannot be read now, and stays stored.
 */
enum vmp_prefetch_result {
	VMP_PREFETCH_RESTORED,
	VMP_PREFETCH_NOT_STORED,
	VMP_PREFETCH_NO_FRAME,
	VMP_PREFETCH_CORRUPT,
};

/**
 * vmp_prefetch_page() - restore a stored page that no task is waiting for
 * @region: the region
 * @number: the number of the page's space, which may go while the lock is dropped
 * @index: the page's index
 * @state: %VMP_FRAME_ACTIVE if the page is known to be wanted, or %VMP_FRAME_READAHEAD
 *
 * Context: Called with region->lock held. May drop and retake it.
 * Return: what became of the page.
 */
enum vmp_prefetch_result vmp_prefetch_page(struct vmp_region *region, u32 number, pgoff_t index,
					   enum vmp_frame_state state);

#endif /* VMP_FAULT_FETCH_H */
