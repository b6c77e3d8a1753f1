// SPDX-License-Identifier: GPL-2.0
#include <linux/file.h>
#include <linux/psi.h>

#include "base/counters.h"
#include "base/trace.h"
#include "control/suspend.h"
#include "core/budget.h"
#include "core/pool.h"
#include "core/vtime.h"
#include "fault/fetch.h"
#include "reclaim/evict.h"

void vmp_suspend_set(struct vmp_region *region, bool suspended, unsigned long demand)
{
	lockdep_assert_held(&vmp_regions_lock);
	if (suspended == region->suspended)
		return;

	mutex_lock(&region->lock);
	WRITE_ONCE(region->suspended, suspended);
	if (suspended) {
		WRITE_ONCE(region->blocked, true);
		region->events.suspensions++;
		vmp_count(VMP_SUSPENSIONS);
	}
	vmp_clock_mark_running(region);
	vmp_count_add(VMP_SUSPENDED_REGIONS, suspended ? 1 : -1);
	trace_vmpolicy_suspend(region, suspended, demand, vmp_pool_size());
	vmp_work_requeue(&region->tick, 0);
	mutex_unlock(&region->lock);
}

void vmp_suspend_release(struct vmp_region *region)
{
	if (region->suspended)
		vmp_count_add(VMP_SUSPENDED_REGIONS, -1);
}

static void swap_out_region(struct vmp_region *region)
{
	struct vmp_budget budget = vmp_budget_for(region, VMP_NEED_GROWTH);

	for (long left = region->resident; left > 0 && region->suspended && !budget.full;) {
		long freed = vmp_reclaim_to_pool(region, VMP_MAX_BATCH, 0, &budget);

		if (freed <= 0)
			break;
		left -= freed;
		vmp_region_cond_resched(region);
	}
}

/* The next stored page of the working set. These are all in warm chunks. */
static bool find_stored_working_set_page(struct vmp_space *space, pgoff_t *index)
{
	unsigned long number = *index / VMP_CHUNK_PAGES;
	struct vmp_chunk *chunk;

	for (; (chunk = xa_find(&space->chunks, &number, ULONG_MAX, VMP_CHUNK_WARM)); number++) {
		*index = max(*index, number * VMP_CHUNK_PAGES);
		for (; *index / VMP_CHUNK_PAGES == number; ++*index) {
			struct vmp_slot *slot = &chunk->slots[*index % VMP_CHUNK_PAGES];

			if (vmp_slot_is_stored(slot) &&
			    vmp_in_window(&space->region->set, slot->history.last_use))
				return true;
		}
	}
	return false;
}

/* A private space can go while the lock is dropped, so it is known by its number. */
static void swap_in_working_set(struct vmp_region *region)
{
	struct vmp_space *space;
	pgoff_t index = 0;
	u32 place = 0;

	while (!region->suspended && region->resident < READ_ONCE(region->quota) &&
	       refcount_read(&region->users) && (space = vmp_space_from(region, place))) {
		if (space->number != place)
			index = 0;
		place = space->number;
		if (!find_stored_working_set_page(space, &index)) {
			place++;
			index = 0;
		} else if (vmp_prefetch_page(region, place, index++, VMP_FRAME_ACTIVE) == -EBUSY) {
			break;
		}
		cond_resched();
	}
}

void vmp_suspend_tick(struct vmp_region *region)
{
	lockdep_assert_held(&region->lock);

	/* At every tick: system calls, and faults that were under way, still bring pages in. */
	if (region->suspended && region->resident > vmp_region_held(region))
		swap_out_region(region);
	if (region->suspended || !region->blocked)
		return;

	swap_in_working_set(region);
	if (region->suspended)
		return;
	region->clock.unrated.faults = 0;
	WRITE_ONCE(region->fault_rate, 0);
	vmp_clock_mark_running(region);
	WRITE_ONCE(region->blocked, false);
	wake_up_all(&region->wait);
}

/*
 * Only a fault from user mode waits: in a system call the task may hold locks
 * that others need. It holds nothing while it waits, and any signal ends the
 * wait, which also lets it stop and freeze.
 */
bool vmp_suspend_wait(struct vmp_region *region, struct vm_fault *vmf)
{
	unsigned long psi_flags;
	struct file *file;

	if (!(vmf->flags & FAULT_FLAG_USER) || !(vmf->flags & FAULT_FLAG_ALLOW_RETRY))
		return false;

	/* Another thread may unmap meanwhile. The file holds the module until we have left it. */
	file = get_file(vmf->vma->vm_file);
	vmp_region_get(region);
	release_fault_lock(vmf);

	psi_memstall_enter(&psi_flags);
	wait_event_interruptible(region->wait, !READ_ONCE(region->blocked));
	psi_memstall_leave(&psi_flags);

	vmp_region_put(region);
	fput(file);
	return true;
}
