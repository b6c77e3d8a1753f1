// SPDX-License-Identifier: GPL-2.0
#include "base/counters.h"
#include "core/budget.h"
#include "core/pool.h"
#include "core/rmap.h"
#include "reclaim/daemon.h"
#include "reclaim/evict.h"
#include "reclaim/target.h"

struct vmp_watermarks vmp_watermarks(const struct vmp_region *region)
{
	unsigned long frames = min(READ_ONCE(region->quota), vmp_pool_size());
	struct vmp_watermarks marks;

	marks.high = min_t(unsigned long, vmp_param(free_high), frames / 16);
	marks.low = min3((unsigned long)vmp_param(free_low), frames / 32, marks.high);
	marks.min = min_t(unsigned long, vmp_param(free_min), marks.low);
	return marks;
}

/* PFF will raise the quota when the region gets there, if there are frames for it. */
static unsigned long headroom(const struct vmp_region *region)
{
	unsigned long most = vmp_param(allocation) == VMP_ALLOCATION_PFF && !region->growth_blocked ?
			     vmp_region_limit(region) : READ_ONCE(region->quota);

	return most > region->resident ? most - region->resident : 0;
}

/* The frames that faults can have without unmapping anything. */
static unsigned long spare_frames(const struct vmp_region *region)
{
	return region->buffer.count + min(vmp_pool_free(), headroom(region));
}

/*
 * An unbound worker starts among the CPUs that share a cache with the one named.
 * Where each has its own, naming this one would put it behind the faulting task.
 */
static int neighbouring_cpu(void)
{
	int self = raw_smp_processor_id();
	const struct cpumask *node = cpumask_of_node(cpu_to_node(self));
	unsigned int cpu = cpumask_next(self, node);

	if (cpu >= nr_cpu_ids)
		cpu = cpumask_first(node);
	return cpu < nr_cpu_ids ? cpu : self;
}

static void wake_daemon(struct vmp_region *region)
{
	if (region->daemon_awake)
		return;
	region->daemon_awake = true;
	vmp_work_queue_on(neighbouring_cpu(), &region->daemon, 0);
}

void vmp_daemon_wake_to_clean(struct vmp_region *region)
{
	if (!list_empty(&region->to_clean))
		wake_daemon(region);
}

void vmp_daemon_wake_to_trim(struct vmp_region *region)
{
	if (region->resident > READ_ONCE(region->quota)) {
		region->wants_trim = true;
		wake_daemon(region);
	}
}

void vmp_daemon_wake_if_low(struct vmp_region *region)
{
	if (!region->rejected.count && spare_frames(region) < vmp_watermarks(region).low) {
		region->wants_frames = true;
		wake_daemon(region);
	}
}

static void clean_next(struct vmp_region *region)
{
	struct vmp_frame *frame = list_first_entry(&region->to_clean, struct vmp_frame, copy_link);
	struct vmp_budget budget = vmp_budget_for(region, VMP_NEED_GROWTH);

	vmp_frame_cancel_cleaning(frame);
	if (frame->busy)
		return;
	/* Cleaning unmaps, so leave a page that has come back into use. */
	if (!vmp_frame_is_unmapped(frame)) {
		vmp_rmap_harvest_frame(frame);
		if (frame->state != VMP_FRAME_ACTIVE || frame->referenced || frame->mlocked)
			return;
	}

	if (!vmp_evict_clean(frame, &budget))
		vmp_count(VMP_PAGES_CLEANED);
	else
		vmp_frame_cancel_cleaning(frame);
}

/* One pass toward the high watermark. False if that is reached, or out of reach. */
static bool reclaim_next(struct vmp_region *region)
{
	struct vmp_budget budget = vmp_budget_for(region, VMP_NEED_GROWTH);
	unsigned long buffered = region->buffer.count;
	struct vmp_region *target = NULL;
	long freed;

	if (spare_frames(region) >= vmp_watermarks(region).high || region->rejected.count)
		return false;
	vmp_count(VMP_DAEMON_RECLAIMS);

	if (region->resident + vmp_pool_free() < READ_ONCE(region->quota))
		target = vmp_target_select(region);
	if (!target)
		return vmp_evict_refill_buffer(region) && region->buffer.count != buffered;

	mutex_unlock(&region->lock);
	freed = vmp_target_shrink(target, &budget);
	vmp_region_give_back(target);
	mutex_lock(&region->lock);
	return freed > 0;
}

void vmp_daemon_work(struct work_struct *work)
{
	struct vmp_region *region = container_of(work, struct vmp_region, daemon.delayed.work);

	mutex_lock(&region->lock);
	while (refcount_read(&region->users)) {
		if (!list_empty(&region->to_clean))
			clean_next(region);
		else if (region->wants_trim)
			region->wants_trim = vmp_reclaim_trim(region);
		else if (region->wants_frames)
			region->wants_frames = reclaim_next(region);
		else
			break;
		if (need_resched())
			vmp_region_cond_resched(region);
	}
	region->daemon_awake = false;
	mutex_unlock(&region->lock);
}
