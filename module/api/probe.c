// SPDX-License-Identifier: GPL-2.0
#include "api/probe.h"
#include "core/budget.h"
#include "core/rmap.h"
#include "reclaim/evict.h"
#include "reclaim/writeout.h"

static struct vmp_frame *find_cleanable_frame(struct vmp_region *region,
					      const struct vmpolicy_probe *probe)
{
	struct vmp_space *space = vmp_space_from(region, probe->space);
	struct vmp_frame *frame;

	if (!space || space->number != probe->space || probe->index > VMP_LAST_INDEX)
		return NULL;
	frame = vmp_slot_frame(vmp_slot_find(space, probe->index));
	if (!frame || frame->busy || frame->state != VMP_FRAME_ACTIVE)
		return NULL;
	/* Cleaning unmaps the page, and its accessed bit would go with the PTE. */
	vmp_rmap_harvest_frame(frame);
	return vmp_frame_is_dirty(frame) && !frame->mlocked ? frame : NULL;
}

/* Leaves the page's contents in @duplicate. */
static bool time_cleaning(struct vmp_region *region, struct vmpolicy_probe *probe,
			  struct vmp_budget *budget, void *duplicate)
{
	struct vmp_task_timer timer = vmp_task_timer_start();
	struct vmp_frame *frame;
	bool cleaned;

	mutex_lock(&region->lock);
	frame = find_cleanable_frame(region, probe);
	cleaned = frame && vmp_evict_clean(frame, budget) == VMP_OK;
	probe->evict_ns = min_t(u64, vmp_task_timer_lap(&timer), U32_MAX);
	if (cleaned) {
		probe->stored_bytes = frame->copy.length;
		copy_page(duplicate, folio_address(frame->folio));
	}
	mutex_unlock(&region->lock);
	return cleaned;
}

/* The frame's own copy can go at any time, so this makes another. */
static bool time_restoring(struct vmp_region *region, struct vmpolicy_probe *probe,
			   struct vmp_budget *budget, void *duplicate)
{
	struct vmp_task_timer timer;
	struct vmp_copy copy;
	bool restored;

	if (vmp_writeout(region, duplicate, budget, &copy))
		return false;
	timer = vmp_task_timer_start();
	restored = vmp_store_read(vmp_region_store(region), &copy, duplicate) == VMP_OK;
	probe->restore_ns = min_t(u64, vmp_task_timer_lap(&timer), U32_MAX);
	vmp_store_drop(vmp_region_store(region), &copy);
	return restored;
}

int vmp_probe(struct vmp_region *region, struct vmpolicy_probe *probe)
{
	struct vmp_budget budget = vmp_budget_for(&region->account, VMP_NEED_GROWTH);
	void *duplicate;
	bool measured;

	if (probe->reserved)
		return -EINVAL;
	duplicate = kmalloc(PAGE_SIZE, GFP_KERNEL);
	if (!duplicate)
		return -ENOMEM;
	budget.store_only = true;
	measured = time_cleaning(region, probe, &budget, duplicate) &&
		   time_restoring(region, probe, &budget, duplicate);
	kfree_sensitive(duplicate);
	return measured ? 0 : -EAGAIN;
}
