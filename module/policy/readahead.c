// SPDX-License-Identifier: GPL-2.0
/*
 * Every major fault either continues a known stream or starts a new one, with a
 * guessed stride. A stream's run doubles each time it is continued. Several streams
 * are followed at once, since a merge or a few threads interleave theirs.
 *
 * Reading ahead hides no device latency here, so an unused page is pure loss.
 * Each one adds to a penalty that shortens every run, down to no pages. Each used
 * page lowers the penalty. So does a stream that continues while runs are cut to
 * no pages, or read-ahead could never start again.
 */
#include <linux/minmax.h>

#include "policy/readahead.h"

#define MAX_STRIDE		512
#define PENALTY_PER_UNUSED	8U
#define PENALTY_PER_HALVING	32
#define MAX_PENALTY		(8U * PENALTY_PER_HALVING)
#define SCANNED_PER_FAULT	2UL

/* Resident pages raise no major fault, so a stream may skip up to the length of its run. */
static bool continues_stream(const struct vmp_stream *stream, unsigned long index)
{
	long distance = index - stream->last, stride = stream->run.stride;

	if (stride < 0) {
		distance = -distance;
		stride = -stride;
	}
	return distance > 0 && distance <= stride * (1 + stream->run.pages) &&
	       distance % stride == 0;
}

static struct vmp_stream *find_stream(struct vmp_readahead *state, unsigned long index)
{
	struct vmp_stream *stream;

	for (stream = state->streams; stream < state->streams + VMP_STREAMS; stream++) {
		if (continues_stream(stream, index))
			return stream;
		/* This stream is sequential; its stride was guessed from another's fault. */
		if (stream->run.stride && !stream->run.pages && index == stream->last + 1) {
			stream->run.stride = 1;
			return stream;
		}
	}
	return NULL;
}

/* Streams are replaced by second chance, so that random faults do not push out a real one. */
static void start_stream(struct vmp_readahead *state, unsigned long index)
{
	long stride = index - state->previous;
	struct vmp_stream *stream;

	for (;;) {
		stream = &state->streams[state->hand++ % VMP_STREAMS];
		if (!stream->referenced)
			break;
		stream->referenced = false;
	}
	if (!stride || stride > MAX_STRIDE || stride < -MAX_STRIDE)
		stride = 1;
	*stream = (struct vmp_stream){ .last = index, .run.stride = stride };
}

struct vmp_run vmp_readahead_plan(struct vmp_readahead *state, unsigned long index,
				  unsigned int max_pages, struct vmp_stream *before)
{
	struct vmp_stream *stream = find_stream(state, index);
	struct vmp_run run = {};

	*before = stream ? *stream : (struct vmp_stream){};
	if (stream) {
		max_pages >>= state->penalty / PENALTY_PER_HALVING;
		if (!max_pages && state->penalty)
			state->penalty--;
		stream->run.pages = min(max(2 * stream->run.pages, 2U), max_pages);
		stream->last = index + stream->run.stride * stream->run.pages;
		state->scanned += stream->run.pages;
		stream->referenced = true;
		run = stream->run;
	} else {
		start_stream(state, index);
		state->scanned -= min(state->scanned, SCANNED_PER_FAULT);
	}
	state->previous = index;
	return run;
}

/*
 * A scan of more than fits would replace every page, including those that it is about to
 * reach. So it may take a quarter of the frames, and then has to reuse its own. After a while
 * it gets another quarter, so that a loop which does fit becomes resident.
 */
bool vmp_readahead_drops_behind(struct vmp_readahead *state, unsigned long frames)
{
	if (state->scanned > frames + frames / 2)
		state->scanned = 0;
	return state->scanned > frames / 4;
}

void vmp_readahead_feedback(struct vmp_readahead *state, bool used)
{
	if (!used)
		state->penalty = min(state->penalty + PENALTY_PER_UNUSED, MAX_PENALTY);
	else if (state->penalty)
		state->penalty--;
}
