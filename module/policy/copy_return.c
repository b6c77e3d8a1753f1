// SPDX-License-Identifier: GPL-2.0
#include <linux/minmax.h>

#include "policy/copy_return.h"

/* A fault costs about as much as two compressions, since it often causes one. */
#define COMPRESSIONS_PER_FAULT	2
#define MIN_EVICTIONS		1024UL
/* A prime, so that the samples do not fall in step with runs of read-ahead. */
#define RESTORES_PER_SAMPLE	13

void vmp_copy_return_update(struct vmp_copy_return *state, unsigned long frames,
			    unsigned long page_size)
{
	u64 frame_price, frames_held;

	/* Within less than a turnover of the frames, only the copies that fail early would show. */
	if (state->evictions < max(2 * frames, MIN_EVICTIONS))
		return;
	/* A page that stays resident needs no room in the store. */
	frame_price = max_t(s64, page_size - state->stored_bytes / state->evictions, page_size / 8);
	frames_held = state->held / frame_price / state->evictions;
	state->wasteful = state->saved * (state->buffered / state->evictions + 1) <
			  COMPRESSIONS_PER_FAULT * frames_held * state->rescues;

	state->evictions /= 2;
	state->saved /= 2;
	state->stored_bytes /= 2;
	state->buffered /= 2;
	state->rescues /= 2;
	state->held /= 2;
}

bool vmp_copy_return_keeps(struct vmp_copy_return *state)
{
	if (state->wasteful && ++state->restores < RESTORES_PER_SAMPLE)
		return false;
	state->restores = 0;
	return true;
}
