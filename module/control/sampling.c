// SPDX-License-Identifier: GPL-2.0
/*
 * A pass visits the warm chunks only, one page-table walk each, so its cost
 * follows the resident and working sets and not the size of the region. It
 * lets faults in between chunks, and flushes the TLBs once, at its end.
 */
#include "base/counters.h"
#include "base/trace.h"
#include "control/sampling.h"
#include "core/rmap.h"
#include "core/vtime.h"
#include "fault/fetch.h"

#define CHUNKS_PER_RESCHED	8
/* Large regions are sampled less often, which keeps the cost to a few percent. */
#define PAGES_PER_MS		512

struct pass {
	unsigned long chunks, sampled, referenced, wss;
};

static void age_frame(struct vmp_region *region, struct vmp_frame *frame, struct pass *pass)
{
	bool used = frame->used;

	frame->used = false;
	vmp_page_age(&frame->page, used, region->set.now);
	pass->sampled++;
	pass->referenced += used;

	if (frame->copy.kind != VMP_COPY_NONE && !frame->busy && vmp_frame_is_dirty(frame))
		vmp_frame_drop_copy(frame);

	if (frame->state == VMP_FRAME_ACTIVE && region->set.policy->sampled) {
		region->probed = frame;
		region->set.policy->sampled(&region->set, &frame->page, used);
	} else if (frame->state == VMP_FRAME_READAHEAD) {
		if (frame->overdue)
			vmp_evict_unused_readahead(frame);
		frame->overdue = true;
	}
}

/* Returns whether the chunk is still warm. */
static bool sample_chunk(struct vmp_space *space, struct vmp_chunk *chunk, pgoff_t first,
			 struct pass *pass)
{
	struct vmp_region *region = space->region;
	unsigned long sampled = pass->sampled, wss = pass->wss;

	vmp_rmap_harvest(space, chunk->slots, first, first + VMP_CHUNK_PAGES - 1);
	region->sampling = true;
	for (struct vmp_slot *slot = chunk->slots; slot < chunk->slots + VMP_CHUNK_PAGES; slot++) {
		struct vmp_frame *frame = vmp_slot_frame(slot);

		if (frame)
			age_frame(region, frame, pass);
		if (!vmp_slot_is_hole(slot))
			pass->wss += vmp_in_window(&region->set, vmp_slot_last_use(slot));
	}
	region->sampling = false;
	pass->chunks++;
	return pass->sampled != sampled || pass->wss != wss;
}

/* A space can go while the lock is dropped, so the place is kept as two numbers. */
static void sample_spaces(struct vmp_region *region, struct pass *pass)
{
	unsigned long number = 0;
	struct vmp_space *space;
	u32 place = 0;

	while ((space = vmp_space_from(region, place))) {
		struct vmp_chunk *chunk;

		if (space->number != place)
			number = 0;
		place = space->number;
		chunk = xa_find(&space->chunks, &number, ULONG_MAX, VMP_CHUNK_WARM);
		if (!chunk) {
			place++;
			number = 0;
			continue;
		}
		if (!sample_chunk(space, chunk, number * VMP_CHUNK_PAGES, pass))
			xa_clear_mark(&space->chunks, number, VMP_CHUNK_WARM);
		number++;
		if (pass->chunks % CHUNKS_PER_RESCHED == 0)
			vmp_region_cond_resched(region);
	}
}

/* While nothing faults no decision waits on the ages, so passes thin out to two a window. */
bool vmp_sample_if_due(struct vmp_region *region)
{
	struct vmp_clock *clock = &region->clock;
	u32 tick = vmp_param(tick_ms);
	struct pass pass = {};
	u64 start;

	lockdep_assert_held(&region->lock);
	if (clock->faulted_since_sample || vmp_wall_ms() < READ_ONCE(clock->watched_until_ms))
		clock->quiet_interval = 0;
	if (region->set.now - clock->sampled_at <
	    max3(tick, min(clock->quiet_interval, region->set.tau / 2), clock->least_interval))
		return false;

	start = vmp_stopwatch_ns();
	sample_spaces(region, &pass);
	vmp_rmap_flush(region);
	vmp_clock_set_wss(region, pass.wss);
	if (region->set.policy->tick)
		region->set.policy->tick(&region->set);

	clock->sampled_at = region->set.now;
	clock->faulted_since_sample = false;
	clock->quiet_interval = min(2 * max(clock->quiet_interval, tick), region->set.tau / 2);
	clock->least_interval = pass.chunks * VMP_CHUNK_PAGES / PAGES_PER_MS;
	vmp_count(VMP_TICKS);
	trace_vmpolicy_age(region, pass.sampled, pass.referenced, vmp_stopwatch_ns() - start);
	return true;
}
