/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Detects a reversal: a program is going back over its pages, from the one that
 * it used last to the one that it used first.
 *
 * In a loop, each page that faults was last used later than the one before it. In
 * a reversal it was used earlier, and at random either is as likely. So each
 * refault is compared with a recent fault, and casts a vote. The faults that are
 * kept for this are spread over a quarter as many as the set has pages, so that a
 * sweep is still seen if it goes down row by row but up within each row.
 *
 * Times are counted in faults, and wrap.
 */
#ifndef VMP_REVERSAL_H
#define VMP_REVERSAL_H

#include <linux/minmax.h>

#include "policy/policy.h"

#define VMP_REVERSAL_SAMPLES	32
#define VMP_REVERSAL_SPAN_SHARE	4

/* The score rises only if more than two refaults in three are in reverse order. */
#define VMP_VOTE_EARLIER	2
#define VMP_VOTE_LATER		(-4)
#define VMP_VOTE_UNKNOWN	(-1)

/* A reversal is suspected from the first score until it is back at 0. It is sure at the second. */
#define VMP_REVERSAL_SUSPECTED	5
#define VMP_REVERSAL_SURE	32
#define VMP_REVERSAL_MAX_SCORE	64

/**
 * struct vmp_reversal - the detector's state, which starts zeroed
 * @samples: for some recent faults, when the page had last been used; 0 if that is not known
 * @previous: the same for the last refault, which stands in for a sample of 0
 * @score: the sum of the votes, kept between 0 and its maximum
 * @suspected: a reversal may be under way. This comes early, and so also by chance.
 */
struct vmp_reversal {
	u32 samples[VMP_REVERSAL_SAMPLES];
	u32 previous;
	int score;
	bool suspected;
};

static inline int vmp_reversal_vote(u32 last_use, u32 other)
{
	if (!last_use || !other || last_use == other)
		return VMP_VOTE_UNKNOWN;
	return (s32)(last_use - other) < 0 ? VMP_VOTE_EARLIER : VMP_VOTE_LATER;
}

/* Counts the fault at time @now, in a set of @size pages. @last_use is 0 if it is not known. */
static inline void vmp_reversal_on_fault(struct vmp_reversal *reversal, u32 now, u32 last_use,
					 unsigned long size)
{
	u32 stride = max(size / VMP_REVERSAL_SPAN_SHARE / VMP_REVERSAL_SAMPLES, 1UL);
	u32 other = reversal->samples[now % VMP_REVERSAL_SAMPLES] ?: reversal->previous;
	int score = reversal->score + vmp_reversal_vote(last_use, other);

	reversal->score = clamp(score, 0, VMP_REVERSAL_MAX_SCORE);
	if (score >= VMP_REVERSAL_SUSPECTED)
		reversal->suspected = true;
	else if (score <= 0)
		reversal->suspected = false;

	if (last_use)
		reversal->previous = last_use;
	if (now % stride == 0)
		reversal->samples[now / stride % VMP_REVERSAL_SAMPLES] = last_use;
}

static inline bool vmp_reversal_is_sure(const struct vmp_reversal *reversal)
{
	return reversal->score >= VMP_REVERSAL_SURE;
}

#endif /* VMP_REVERSAL_H */
