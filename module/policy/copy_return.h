/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Decides whether the stored copies of resident pages are worth their RAM. A copy saves a
 * compression if its page is evicted unchanged, and a part of one if it can be patched. As
 * frames, the same RAM would save faults. The free-page buffer shows how many: each of its
 * rescues is a fault that its frames saved. Where the RAM would not become frames, copies stay
 * for as long as they save a fair part of a compression each.
 *
 * Time is counted in the region's evictions.
 */
#ifndef VMP_COPY_RETURN_H
#define VMP_COPY_RETURN_H

#include <linux/types.h>

/* Pages of words are so cheap to compress that their copies are judged apart from the rest. */
enum vmp_copy_class { VMP_CLASS_BYTES, VMP_CLASS_WORDS, VMP_COPY_CLASSES };

/**
 * enum vmp_copy_outcome - what a kept copy has led to
 * @VMP_COPY_REUSED: Its page was evicted unchanged.
 * @VMP_COPY_TRAPPED: Its page was mapped read-only for it, so a write took another fault.
 * @VMP_COPY_PATCHED: It was patched.
 * @VMP_COPY_OUTDATED: It was decoded for a patch, but the page had changed too much.
 */
enum vmp_copy_outcome { VMP_COPY_REUSED, VMP_COPY_TRAPPED, VMP_COPY_PATCHED, VMP_COPY_OUTDATED };

/**
 * struct vmp_copy_verdict - whether something pays
 * @wasteful: it does not, and is done only now and then, so that a change would show
 * @skipped: how often it has not been done since the last time
 */
struct vmp_copy_verdict {
	bool wasteful;
	u8 skipped;
};

/**
 * struct vmp_class_return - what the copies of one class have lately cost and saved
 * @offered: the restored pages that could have kept their copy
 * @kept: those that did
 * @saved: the work that their copies have saved, in thousands of instructions
 * @held: over the copies that have been used or dropped, the sum of length times time kept
 * @verdict: on keeping them
 * @judged: that verdict rests on these counts
 */
struct vmp_class_return {
	u64 offered;
	u64 kept;
	s64 saved;
	u64 held;
	struct vmp_copy_verdict verdict;
	bool judged;
};

/**
 * struct vmp_copy_return - what has lately happened in one region; it starts zeroed
 * @evictions: the evictions
 * @stored_bytes: the sum of the victims' lengths in the store
 * @codec_work: what compressing and restoring all of them would take, in the unit of @patch_saved
 * @buffered: the sum over the evictions of the frames in the buffer
 * @rescues: the faults that took a page back from the buffer
 * @classes: by &enum vmp_copy_class
 * @patch_saved: the work that patches have saved, in thousands of instructions
 * @patch_verdict: on keeping a copy after a write
 */
struct vmp_copy_return {
	u64 evictions;
	u64 stored_bytes;
	u64 codec_work;
	u64 buffered;
	u64 rescues;
	struct vmp_class_return classes[VMP_COPY_CLASSES];
	s64 patch_saved;
	struct vmp_copy_verdict patch_verdict;
};

/**
 * vmp_copy_return_note_eviction() - count an eviction
 * @state: the region's counts
 * @class: that of the victim's copy
 * @length: the length of that copy
 * @buffered: the frames in the region's buffer
 */
void vmp_copy_return_note_eviction(struct vmp_copy_return *state, enum vmp_copy_class class,
				   unsigned int length, unsigned long buffered);

/**
 * vmp_copy_return_note() - count what a kept copy has saved or cost
 * @state: the region's counts
 * @class: the copy's
 * @outcome: what it has led to
 */
void vmp_copy_return_note(struct vmp_copy_return *state, enum vmp_copy_class class,
			  enum vmp_copy_outcome outcome);

/**
 * vmp_copy_return_update() - renew the verdicts, if enough has happened since the last ones
 * @state: the region's counts
 * @frames: the region's frames
 * @page_size: the size of a page
 * @has_budget: RAM that copies give up becomes frames. Under a fixed number of frames it does not.
 */
void vmp_copy_return_update(struct vmp_copy_return *state, unsigned long frames,
			    unsigned long page_size, bool has_budget);

/**
 * vmp_copy_return_keeps() - tell whether the page that has just been restored keeps its copy
 * @state: the region's counts
 * @class: the copy's
 *
 * Return: true if such copies pay, and otherwise now and then.
 */
bool vmp_copy_return_keeps(struct vmp_copy_return *state, enum vmp_copy_class class);

/**
 * vmp_copy_return_patches() - tell whether that page would keep its copy after a write too
 * @state: the region's counts
 *
 * Return: true if patches pay, and otherwise now and then.
 */
bool vmp_copy_return_patches(struct vmp_copy_return *state);

#endif /* VMP_COPY_RETURN_H */
