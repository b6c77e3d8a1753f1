// SPDX-License-Identifier: GPL-2.0
#include "base/counters.h"
#include "base/trace.h"
#include "control/idle.h"
#include "control/slowdown.h"
#include "core/cost.h"
#include "core/rmap.h"
#include "reclaim/cold.h"
#include "reclaim/copies.h"
#include "reclaim/evict.h"
#include "reclaim/recompress.h"

#define CHUNKS_PER_RESCHED	8
/* The tick has other work, which must not wait for gigabytes to be compressed. */
#define PAGES_PER_TICK		8192
/* Recompressing takes about 1% of a CPU from a region that runs, and more from an idle one. */
#define RECOMPRESS_PERIOD_MS	500
#define RECOMPRESS_IF_RUNNING	192
#define RECOMPRESS_IF_IDLE	2048

/* Returns true if the frame's page is idle, and may be evicted. */
static bool scan_frame(struct vmp_frame *frame, struct vmp_coldness coldness, bool quiet)
{
	if (quiet && !frame->idle_scans)
		vmp_copies_note_quiet(frame);
	frame->idle_scans += frame->idle_scans < U8_MAX;
	if (!vmp_frame_is_cold(frame, coldness))
		return false;
	if (frame->state == VMP_FRAME_READAHEAD)
		vmp_evict_unused_readahead(frame);
	return frame->state == VMP_FRAME_ACTIVE || frame->state == VMP_FRAME_BUFFERED;
}

/* Returns true if it has found an idle page. The accessed bits are kept for the next sample. */
static bool scan_region(struct vmp_region *region, struct vmp_coldness coldness)
{
	bool quiet = region->events.evictions == region->idle.evictions_at_scan;
	struct vmp_cursor cursor = {};
	unsigned long chunks = 0;
	struct vmp_space *space;
	struct vmp_chunk *chunk;
	bool found = false;

	vmp_for_each_warm_chunk(chunk, space, cursor, region) {
		vmp_rmap_harvest(space, chunk->slots, cursor.index,
				 cursor.index + VMP_CHUNK_PAGES - 1);
		for (unsigned int i = 0; i < VMP_CHUNK_PAGES; i++) {
			struct vmp_frame *frame = vmp_slot_frame(&chunk->slots[i]);

			found |= frame && scan_frame(frame, coldness, quiet);
		}
		if (++chunks % CHUNKS_PER_RESCHED == 0)
			vmp_region_cond_resched(region);
	}
	vmp_rmap_flush(region);
	region->idle.evictions_at_scan = region->events.evictions;
	return found;
}

static void scan_if_due(struct vmp_region *region)
{
	struct vmp_idle_state *idle = &region->idle;
	struct vmp_coldness coldness = {};
	struct vmp_task_timer timer;
	bool found;

	coldness.idle_scans = vmp_idle_begin_scan(&idle->history, vmp_wall_ms(),
						  vmp_param(idle_ms));
	if (!coldness.idle_scans)
		return;
	timer = vmp_task_timer_start();
	found = scan_region(region, coldness);
	vmp_cost_add_sample(region, &timer);
	/* A region that does not run at all cannot be slowed down. */
	if (found && (vmp_vtime_is_idle(&region->vtime) || !vmp_slowdown_is_spent(region))) {
		idle->evicting_past = coldness.idle_scans;
		idle->evicted_to = (struct vmp_cursor){};
	}
}

static void evict_some_pages(struct vmp_region *region)
{
	struct vmp_task_timer timer = vmp_task_timer_start();
	struct vmp_idle_state *idle = &region->idle;
	struct vmp_cold_pass pass = {
		.coldness.idle_scans = idle->evicting_past,
		.left = PAGES_PER_TICK,
		.cursor = idle->evicted_to,
	};

	if (!vmp_reclaim_cold(region, &pass))
		idle->evicting_past = 0;
	idle->evicted_to = pass.cursor;
	vmp_cost_add_background(region, &timer);
	vmp_idle_note_stored(&idle->history, pass.freed_in_window, vmp_wall_ms());
	vmp_count_add(VMP_IDLE_EVICTIONS, pass.freed);
	trace_vmpolicy_idle(region->id, pass.freed, vmp_param(idle_ms) << idle->history.doublings);
}

static void recompress_if_due(struct vmp_region *region)
{
	const struct vmp_store *store = vmp_region_store(region);
	bool running = !vmp_vtime_is_idle(&region->vtime);
	struct vmp_idle_state *idle = &region->idle;
	struct vmp_recompress_pass pass = {
		.cursor = idle->recompressed_to,
		.most = running ? RECOMPRESS_IF_RUNNING : RECOMPRESS_IF_IDLE,
		/* A budget of slowdown saves far more RAM if it is spent on storing more pages. */
		.repack_only = !vmp_param(recompress) ||
			       (running && vmp_service_slowdown_budget(region->service)),
	};
	s64 wait_ms = (vmp_param(idle_ms) << idle->history.doublings) / 2;
	struct vmp_task_timer timer;

	if (vmp_wall_ms() < idle->recompress_at_ms ||
	    !atomic_long_read(pass.repack_only ? &store->dropped_members : &store->packer.pages))
		return;
	timer = vmp_task_timer_start();
	if (vmp_recompress(region, &pass))
		wait_ms = min_t(s64, wait_ms, RECOMPRESS_PERIOD_MS);
	if (running)
		vmp_cost_add_sample(region, &timer);
	idle->recompressed_to = pass.cursor;
	idle->recompress_at_ms = vmp_wall_ms() + wait_ms;
}

void vmp_idle_tick(struct vmp_region *region)
{
	if (vmp_param(allocation) != VMP_ALLOCATION_PFF || region->suspension.blocked ||
	    vmp_service_is_traced(region->service)) {
		region->idle.evicting_past = 0;
		return;
	}
	scan_if_due(region);
	if (region->idle.evicting_past)
		evict_some_pages(region);
	else
		recompress_if_due(region);
}
