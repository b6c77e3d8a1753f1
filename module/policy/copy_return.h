/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Decides whether the stored copies of resident pages are worth their RAM. A copy saves a
 * compression if its page is evicted unchanged. As frames, the same RAM would save faults.
 * The free-page buffer shows how many: each of its rescues is a fault that its frames saved.
 *
 * Time is counted in the region's evictions.
 */
#ifndef VMP_COPY_RETURN_H
#define VMP_COPY_RETURN_H

#include <linux/types.h>

/**
 * struct vmp_copy_return - what has lately happened in one region; it starts zeroed
 * @evictions: the evictions
 * @saved: those of them that a kept copy has spared a compression
 * @stored_bytes: the sum of the victims' lengths in the store
 * @buffered: the sum over the evictions of the frames in the buffer
 * @rescues: the faults that took a page back from the buffer
 * @held: over the copies that have been used or dropped, the sum of length times time kept
 * @wasteful: the verdict, which is that copies do not pay
 * @restores: counts the pages restored since then
 */
struct vmp_copy_return {
	u64 evictions;
	u64 saved;
	u64 stored_bytes;
	u64 buffered;
	u64 rescues;
	u64 held;
	bool wasteful;
	u8 restores;
};

/**
 * vmp_copy_return_update() - renew the verdict, if enough has happened since the last one
 * @state: the region's counts
 * @frames: the region's frames
 * @page_size: the size of a page
 */
void vmp_copy_return_update(struct vmp_copy_return *state, unsigned long frames,
			    unsigned long page_size);

/**
 * vmp_copy_return_keeps() - tell whether the page that has just been restored keeps its copy
 * @state: the region's counts
 *
 * Return: true if copies pay, and otherwise now and then, so that a change would show.
 */
bool vmp_copy_return_keeps(struct vmp_copy_return *state);

#endif /* VMP_COPY_RETURN_H */
