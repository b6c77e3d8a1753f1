// SPDX-License-Identifier: GPL-2.0
/* The page-fault handler. */
#include <linux/pagemap.h>
#include <linux/sched/signal.h>

#include "base/counters.h"
#include "base/trace.h"
#include "control/suspend.h"
#include "core/budget.h"
#include "core/vtime.h"
#include "fault/fault.h"
#include "fault/fetch.h"
#include "fault/pin.h"

static vm_fault_t refuse_fault(enum vmp_counter reason, const char *why)
{
	static s64 quiet_until_ms[VMP_COUNTERS];
	s64 now_ms = vmp_wall_ms();

	vmp_count(reason);
	/* A line a second for each reason, so that one cannot hide another. */
	if (now_ms >= READ_ONCE(quiet_until_ms[reason])) {
		WRITE_ONCE(quiet_until_ms[reason], now_ms + MSEC_PER_SEC);
		pr_warn("SIGBUS for pid %d: %s\n", task_tgid_nr(current), why);
	}
	return VM_FAULT_SIGBUS;
}

static vm_fault_t refuse_fault_for(struct vmp_region *region, int err)
{
	switch (err) {
	case -ENOSPC:
		if (vmp_budget_is_capped(region))
			return refuse_fault(VMP_REFUSED_STORE_CAP,
				      "its region is full; raise the region's store cap");
		return refuse_fault(VMP_REFUSED_STORE_FULL, "the store is full; raise store_size");
	case -EBUSY:
		return refuse_fault(VMP_REFUSED_POOL_HELD,
			      "too many frames are pinned, locked or under I/O; raise pool_size");
	case -ENOMEM:
		return refuse_fault(VMP_REFUSED_NO_MEMORY, "the kernel is out of memory");
	case -EIO:
		return refuse_fault(VMP_REFUSED_CORRUPT, "a stored page does not decompress");
	case -EHWPOISON:
		refuse_fault(VMP_REFUSED_CORRUPT, "its page had a hardware memory error");
		return VM_FAULT_HWPOISON;
	default:
		/* The task is being killed; or it dumps core, and the page is a hole. */
		return VM_FAULT_SIGBUS;
	}
}

static int prepare_fault(struct vmp_fetch *fetch, struct vm_area_struct *vma)
{
	struct vmp_slot *slot = vmp_slot_find(fetch->space, fetch->index);
	struct vmp_region *region = fetch->space->region;

	if ((current->flags & PF_DUMPCORE) && vmp_slot_is_hole(slot))
		return -ENOENT;
	if ((vma->vm_flags & VM_LOCKED) && !vmp_slot_frame(slot) &&
	    !vmp_pin_may_lock_more(region))
		return -EBUSY;

	/* Not a debugger's accesses: its CPU time is not the program's. */
	if (vma->vm_mm == current->mm)
		vmp_clock_add_user(region);
	/* First, so that it cannot evict the page that is wanted. */
	if (vmp_slot_is_stored(slot))
		vmp_read_ahead(fetch, vma);
	return 0;
}

/*
 * Returns the folio referenced, which keeps reclaim away until the PTE is made;
 * and locked, which does so afterwards, and is what a discard waits for.
 */
static struct folio *get_locked_folio(struct vmp_fetch *fetch, struct vm_area_struct *vma)
{
	struct vmp_region *region = fetch->space->region;
	enum vmpolicy_fault_kind kind = VMPOLICY_FAULT_MINOR;

	for (;;) {
		struct vmp_frame *frame = vmp_fetch_page(fetch);
		struct folio *folio;
		int err;

		if (IS_ERR(frame))
			return ERR_CAST(frame);
		if (kind == VMPOLICY_FAULT_MINOR)
			kind = fetch->kind;
		folio = frame->folio;

		vmp_fetch_touch(frame);
		/* Left to the kernel, it would be taken for a page of the page cache. */
		if (vmp_frame_is_poisoned(frame))
			return ERR_PTR(-EHWPOISON);
		if ((vma->vm_flags & VM_LOCKED) && frame->state == VMP_FRAME_ACTIVE)
			vmp_frame_set_state(frame, VMP_FRAME_MLOCKED);
		if (fetch->write) {
			vmp_frame_drop_copy(frame);
			folio_set_dirty(folio);
		}

		folio_get(folio);
		if (folio_trylock(folio)) {
			fetch->kind = kind;
			return folio;
		}

		mutex_unlock(&region->lock);
		err = folio_wait_locked_killable(folio);
		folio_put(folio);
		mutex_lock(&region->lock);
		if (err)
			return ERR_PTR(-EINTR);
	}
}

static void count_in_region(struct vmp_region *region, enum vmpolicy_fault_kind kind)
{
	region->events.faults_zero += kind == VMPOLICY_FAULT_ZERO;
	region->events.faults_minor += kind == VMPOLICY_FAULT_MINOR;
	region->events.faults_major += kind == VMPOLICY_FAULT_MAJOR;
}

static void count_in_module(const struct vmp_fetch *fetch, u64 start)
{
	/* The clocks of two CPUs can differ a little. */
	u64 latency = max_t(s64, vmp_stopwatch_ns() - start, 0);
	int bucket = min(fls64(latency), VMP_LATENCY_BUCKETS - 1);

	vmp_count(VMP_FAULTS_ZERO + fetch->kind);
	this_cpu_inc(vmp_counters->latency[fetch->kind][bucket]);
	trace_vmpolicy_fault(fetch->space->region, fetch->index, fetch->kind, fetch->write,
			     latency);
}

vm_fault_t vmp_fault(struct vm_fault *vmf)
{
	struct vmp_fetch fetch = {
		.space = vmf->vma->vm_private_data,
		.index = vmf->pgoff,
		.write = vmf->flags & FAULT_FLAG_WRITE,
	};
	u64 start = vmp_stopwatch_ns();
	struct vmp_region *region;
	struct folio *folio;
	int err;

	if (!fetch.space)
		return refuse_fault(VMP_REFUSED_SNAPSHOT,
			      "fork could not copy a mapping; raise store_size or max_regions");
	if (!fetch.space->mm && fetch.index >= VMPOLICY_MAX_BYTES >> PAGE_SHIFT)
		return refuse_fault(VMP_REFUSED_RANGE, "a shared mapping reaches past 16 TiB");
	region = fetch.space->region;
	if (READ_ONCE(region->blocked) && vmp_suspend_wait(region, vmf))
		return VM_FAULT_RETRY;

	mutex_lock(&region->lock);
	err = prepare_fault(&fetch, vmf->vma);
	folio = err ? ERR_PTR(err) : get_locked_folio(&fetch, vmf->vma);
	if (!IS_ERR(folio))
		count_in_region(region, fetch.kind);
	mutex_unlock(&region->lock);
	vmp_fetch_done(&fetch);
	if (IS_ERR(folio))
		return refuse_fault_for(region, PTR_ERR(folio));

	count_in_module(&fetch, start);
	vmf->page = &folio->page;
	return VM_FAULT_LOCKED | (fetch.kind == VMPOLICY_FAULT_MAJOR ? VM_FAULT_MAJOR : 0);
}
