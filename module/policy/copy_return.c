// SPDX-License-Identifier: GPL-2.0
#include <linux/minmax.h>

#include "policy/copy_return.h"

#define MIN_EVICTIONS	1024UL
/* In a large region the first verdict is far off, so only this many copies are kept on trust. */
#define TRUSTED_COPIES	8192
/* These are primes, so that the samples fall in step with neither read-ahead nor each other. */
#define COPY_SAMPLING	13
#define PATCH_SAMPLING	11
/* The unit of fractions */
#define ONE		1024

/*
 * These are thousands of instructions for a page of 4 KiB, as measured on real heaps. Only
 * their proportions matter. FAULT_WORK is that of a fault and an eviction without the codec's.
 */
#define FAULT_WORK	17
#define TRAP_WORK	3
#define COMPARE_WORK	3
static const int encode_work[] = { [VMP_CLASS_BYTES] = 25, [VMP_CLASS_WORDS] = 11 };
static const int decode_work[] = { [VMP_CLASS_BYTES] = 10, [VMP_CLASS_WORDS] = 7 };

void vmp_copy_return_note_eviction(struct vmp_copy_return *state, enum vmp_copy_class class,
				   unsigned int length, unsigned long buffered)
{
	state->evictions++;
	state->stored_bytes += length;
	state->codec_work += length ? encode_work[class] + decode_work[class] : 0;
	state->buffered += buffered;
}

void vmp_copy_return_note(struct vmp_copy_return *state, enum vmp_copy_class class,
			  enum vmp_copy_outcome outcome)
{
	int saved = outcome == VMP_COPY_TRAPPED ? -TRAP_WORK : 0;

	if (outcome == VMP_COPY_REUSED || outcome == VMP_COPY_PATCHED)
		saved += encode_work[class];
	if (outcome == VMP_COPY_PATCHED || outcome == VMP_COPY_OUTDATED) {
		saved -= decode_work[class] + COMPARE_WORK;
		state->patch_saved += saved;
	}
	state->classes[class].saved += saved;
}

/*
 * Compares keeping all copies of a class with keeping none. Copies make each fault cheaper,
 * and faults more frequent. The product is lowest at one of the two ends, but a small step
 * from either can look like a loss, so a comparison at the margin would stay where it is.
 */
static bool copies_beat_frames(const struct vmp_copy_return *state,
			       const struct vmp_class_return *class, unsigned long frames,
			       unsigned long page_size)
{
	/* A page that stays resident needs no room in the store. */
	u64 frame_price = max_t(s64, page_size - state->stored_bytes / state->evictions, page_size / 8);
	u64 held = class->held / frame_price / state->evictions;
	u64 all_held = class->held / frame_price / class->kept * class->offered / state->evictions;
	/* With fewer frames, each page and so each copy stays for a shorter time. */
	u64 frames_lost = (frames + held) * all_held / (frames + all_held + 1);
	u64 more_faults = ONE * frames_lost / (state->buffered / state->evictions + 1) *
			  state->rescues / state->evictions;
	s64 fault = ONE * FAULT_WORK + ONE * state->codec_work / state->evictions;
	s64 saved = ONE * class->saved / (s64)class->kept * (s64)class->offered /
		    (s64)state->evictions;

	return (s64)(ONE + more_faults) * (fault - saved) <= ONE * fault;
}

void vmp_copy_return_update(struct vmp_copy_return *state, unsigned long frames,
			    unsigned long page_size, bool has_budget)
{
	/* Within less than a turnover of the frames, only the copies that fail early would show. */
	if (state->evictions < max(2 * frames, MIN_EVICTIONS))
		return;
	for (int i = 0; i < VMP_COPY_CLASSES; i++) {
		struct vmp_class_return *class = &state->classes[i];

		if (class->kept && has_budget)
			class->verdict.wasteful = !copies_beat_frames(state, class, frames, page_size);
		else if (class->kept)
			class->verdict.wasteful = 4 * class->saved < (s64)class->kept * encode_work[i];
		class->judged |= !!class->kept;
		class->offered /= 2;
		class->kept /= 2;
		class->saved /= 2;
		class->held /= 2;
	}
	state->patch_verdict.wasteful = state->patch_saved < 0;

	state->evictions /= 2;
	state->stored_bytes /= 2;
	state->codec_work /= 2;
	state->buffered /= 2;
	state->rescues /= 2;
	state->patch_saved /= 2;
}

static bool allows(struct vmp_copy_verdict *verdict, unsigned int sampling)
{
	if (verdict->wasteful && ++verdict->skipped < sampling)
		return false;
	verdict->skipped = 0;
	return true;
}

bool vmp_copy_return_keeps(struct vmp_copy_return *state, enum vmp_copy_class class)
{
	struct vmp_class_return *counts = &state->classes[class];
	bool keeps;

	counts->verdict.wasteful |= !counts->judged && counts->kept >= TRUSTED_COPIES;
	keeps = allows(&counts->verdict, COPY_SAMPLING);
	counts->offered++;
	counts->kept += keeps;
	return keeps;
}

bool vmp_copy_return_patches(struct vmp_copy_return *state)
{
	return allows(&state->patch_verdict, PATCH_SAMPLING);
}
