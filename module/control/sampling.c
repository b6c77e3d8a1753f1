// SPDX-License-Identifier: GPL-2.0
/*
 * A sample visits only the warm chunks, with one page-table walk each. So its cost
 * follows the resident and working sets, and not the size of the region. It lets
 * faults in between chunks, and flushes the TLBs once, at its end.
 */
#include <linux/delay.h>

#include "base/counters.h"
#include "base/trace.h"
#include "control/sampling.h"
#include "core/cost.h"
#include "core/cow.h"
#include "core/policy_host.h"
#include "core/rmap.h"
#include "reclaim/evict.h"

#define CHUNKS_PER_RESCHED	8
#define CHUNKS_PER_PAUSE	64
#define PAUSE_US		100
/* Large regions are sampled less often, which keeps the cost to a few percent. */
#define PAGES_PER_MS		512
/* A restore for every so many frames earns a sample, which then costs a fraction of those. */
#define FRAMES_PER_RESTORE	16
/* One sample that was slow by chance must not stop all others. */
#define LONGEST_INTERVAL_MS	30000
#define WATCH_MS		1000

/* These are the totals of one sample. */
struct pass {
	unsigned long chunks, sampled, referenced, wss;
	struct vmp_age_histogram *ages;
};

static void note_age(struct vmp_frame *frame, bool used, struct vmp_age_histogram *ages)
{
	struct vmp_region *region = vmp_frame_region(frame);

	if (used)
		vmp_cost_note_reuse(region, frame->page.last_use);
	else if (frame->state == VMP_FRAME_ACTIVE && !frame->incompressible)
		vmp_age_histogram_add(ages, region->set.now - frame->page.last_use);
}

static void age_frame(struct vmp_region *region, struct vmp_frame *frame, struct pass *pass)
{
	bool used = frame->used;

	frame->used = false;
	if (pass->ages)
		note_age(frame, used, pass->ages);
	vmp_page_age(&frame->page, used, region->set.now);
	pass->sampled++;
	pass->referenced += used;

	vmp_frame_drop_stale_copy(frame);

	if (frame->state == VMP_FRAME_ACTIVE && region->set.policy->sampled) {
		vmp_policy_sampled(frame, used);
	} else if (frame->state == VMP_FRAME_READAHEAD) {
		if (frame->overdue)
			vmp_evict_unused_readahead(frame);
		frame->overdue = true;
	}
}

/* Returns true if the chunk is still warm. */
static bool sample_chunk(struct vmp_space *space, struct vmp_chunk *chunk, pgoff_t first,
			 struct pass *pass)
{
	struct vmp_region *region = space->region;
	unsigned long sampled = pass->sampled, wss = pass->wss;
	bool in_relative = false;

	vmp_rmap_harvest(space, chunk->slots, first, first + VMP_CHUNK_PAGES - 1);
	for (struct vmp_slot *slot = chunk->slots; slot < chunk->slots + VMP_CHUNK_PAGES; slot++) {
		struct vmp_frame *frame = vmp_slot_frame(slot);

		if (frame)
			age_frame(region, frame, pass);
		if (!vmp_slot_is_hole(slot))
			pass->wss += vmp_in_window(&region->set, vmp_slot_last_use(slot));
		in_relative |= vmp_slot_is_in_relative(slot);
	}
	pass->chunks++;
	return pass->sampled != sampled || pass->wss != wss || in_relative;
}

/* A mutex that is retaken at once seldom goes to its waiter, who may also need this CPU. */
static void let_faults_run(struct vmp_region *region)
{
	mutex_unlock(&region->lock);
	usleep_range(PAUSE_US, 2 * PAUSE_US);
	mutex_lock(&region->lock);
}

static void sample_spaces(struct vmp_region *region, struct pass *pass)
{
	struct vmp_cursor cursor = {};
	struct vmp_space *space;
	struct vmp_chunk *chunk;

	vmp_for_each_warm_chunk(chunk, space, cursor, region) {
		if (!sample_chunk(space, chunk, cursor.index, pass))
			xa_clear_mark(&space->chunks, cursor.index / VMP_CHUNK_PAGES,
				      VMP_CHUNK_WARM);
		if (pass->chunks % CHUNKS_PER_PAUSE == 0)
			let_faults_run(region);
		else if (pass->chunks % CHUNKS_PER_RESCHED == 0)
			vmp_region_cond_resched(region);
	}
}

/* While few pages come back, little depends on the ages, so samples thin out to two a window. */
bool vmp_sample_is_due(struct vmp_region *region)
{
	struct vmp_working_set *ws = &region->working_set;
	u64 restored = region->events.pages_restored - ws->restored_at_sample;

	lockdep_assert_held(&region->lock);
	if (restored > vmp_account_resident(&region->account) / FRAMES_PER_RESTORE ||
	    ws->released_at_sample || vmp_wall_ms() < READ_ONCE(ws->watched_until_ms))
		ws->quiet_interval = 0;
	return region->set.now - ws->sampled_at >=
	       max3((u32)vmp_param(tick_ms), min(ws->quiet_interval, region->set.tau / 2),
		    ws->least_interval);
}

static u32 least_interval_after(const struct vmp_region *region, const struct pass *pass, u64 ns)
{
	u32 budget = vmp_service_slowdown_budget(region->service);
	u64 for_budget = budget ? vmp_slowdown_sample_interval(budget, ns) / NSEC_PER_MSEC : 0;

	return max_t(u64, pass->chunks * VMP_CHUNK_PAGES / PAGES_PER_MS,
		     min_t(u64, for_budget, LONGEST_INTERVAL_MS));
}

void vmp_sample(struct vmp_region *region, struct vmp_age_histogram *ages)
{
	struct vmp_task_timer timer = vmp_task_timer_start();
	struct vmp_working_set *ws = &region->working_set;
	struct pass pass = { .ages = ages };
	u32 tick = vmp_param(tick_ms);
	u64 start_ns = timer.start_ns;

	sample_spaces(region, &pass);
	vmp_rmap_flush(region);
	vmp_region_set_wss(region, pass.wss);
	if (region->set.policy->tick)
		region->set.policy->tick(&region->set);

	ws->sampled_at = region->set.now;
	ws->restored_at_sample = region->events.pages_restored;
	ws->released_at_sample = false;
	ws->quiet_interval = min(2 * max(ws->quiet_interval, tick), region->set.tau / 2);
	ws->least_interval = least_interval_after(region, &pass,
						  vmp_cost_add_sample(region, &timer));
	vmp_count(VMP_TICKS);
	trace_vmpolicy_age(region->id, vmp_vtime_ms(&region->vtime), pass.sampled, pass.referenced,
			   ws->size, vmp_account_resident(&region->account),
			   vmp_stopwatch_ns() - start_ns);
}

void vmp_sample_watch(struct vmp_region *region)
{
	WRITE_ONCE(region->working_set.watched_until_ms, vmp_wall_ms() + WATCH_MS);
}
