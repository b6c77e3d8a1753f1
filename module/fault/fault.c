// SPDX-License-Identifier: GPL-2.0
#include <linux/file.h>
#include <linux/sched/signal.h>

#include "base/counters.h"
#include "base/trace.h"
#include "core/budget.h"
#include "core/cost.h"
#include "core/cow.h"
#include "core/rmap.h"
#include "fault/fault.h"
#include "fault/map.h"
#include "fault/readahead.h"
#include "fault/tracer.h"
#include "fault/working_set.h"
#include "reclaim/cgroup.h"
#include "reclaim/copies.h"
#include "reclaim/unevictable.h"

static vm_fault_t refuse_fault(enum vmp_counter reason, const char *why)
{
	static s64 quiet_until_ms[VMP_COUNTERS];
	s64 now_ms = vmp_wall_ms();

	vmp_count(reason);
	/* Each reason may log a line a second, so that a frequent one cannot hide another. */
	if (now_ms >= READ_ONCE(quiet_until_ms[reason])) {
		WRITE_ONCE(quiet_until_ms[reason], now_ms + MSEC_PER_SEC);
		pr_warn("SIGBUS for pid %d: %s\n", task_tgid_nr(current), why);
	}
	return VM_FAULT_SIGBUS;
}

static vm_fault_t refuse_fault_for(struct vmp_region *region, enum vmp_status status)
{
	switch (status) {
	case VMP_STORE_FULL:
		if (vmp_budget_is_capped(&region->account))
			return refuse_fault(VMP_REFUSED_STORE_CAP,
					    "its region is full; raise the region's store cap or its ram");
		return refuse_fault(VMP_REFUSED_STORE_FULL, "the store is full; raise store_size");
	case VMP_FRAME_HELD:
		return refuse_fault(VMP_REFUSED_POOL_HELD,
				    "too many frames are pinned, locked or under I/O; raise pool_size");
	case VMP_NO_MEMORY:
		return refuse_fault(VMP_REFUSED_NO_MEMORY, "the kernel is out of memory");
	case VMP_CORRUPT:
		return refuse_fault(VMP_REFUSED_CORRUPT,
				    "a stored page does not decompress, or swap cannot read it");
	case VMP_POISONED:
		refuse_fault(VMP_REFUSED_CORRUPT, "its page had a hardware memory error");
		return VM_FAULT_HWPOISON;
	default:
		/* VMP_KILLED and VMP_HOLE come only to a dying task, and are not worth a line. */
		return VM_FAULT_SIGBUS;
	}
}

/*
 * Only a fault from user mode waits for a suspended region, since in a system
 * call the task may hold locks that others need. The task holds no lock while it
 * waits, and any signal ends the wait, which also lets it stop and freeze.
 *
 * Returns true if it has waited, in which case the fault must be retried.
 */
static bool wait_for_resumption(struct vmp_region *region, struct vm_fault *vmf)
{
	struct vmp_suspension *suspension = &region->suspension;
	struct file *file;

	if (!(vmf->flags & FAULT_FLAG_USER) || !(vmf->flags & FAULT_FLAG_ALLOW_RETRY) ||
	    (vmf->flags & FAULT_FLAG_MKWRITE))
		return false;

	/* Another thread may unmap the VMA meanwhile. Its file keeps the module loaded. */
	file = get_file(vmf->vma->vm_file);
	vmp_region_get(region);
	release_fault_lock(vmf);

	/* PSI is not told of this wait, or systemd-oomd would take it for a reason to kill. */
	wait_event_interruptible(suspension->wait, !READ_ONCE(suspension->blocked));

	vmp_region_put(region);
	fput(file);
	return true;
}

static enum vmp_status prepare_fault(struct vmp_fetch *fetch, struct vm_area_struct *vma)
{
	struct vmp_slot *slot = vmp_slot_find(fetch->space, fetch->index);
	struct vmp_region *region = fetch->space->region;
	/* Forked children reach anonymous shared memory, and have regions of their own. */
	bool as_guest = !fetch->space->mm && fetch->space != region->shared;

	/* A core dump leaves out the pages that it cannot get, so holes take no frames. */
	if ((current->flags & PF_DUMPCORE) && vmp_slot_is_hole(slot))
		return VMP_HOLE;
	if ((vma->vm_flags & VM_LOCKED) && !vmp_slot_frame(slot) &&
	    !vmp_unevictable_may_grow(region))
		return VMP_FRAME_HELD;

	/* A debugger faults in another process's memory, and its CPU time must not count. */
	if (vma->vm_mm == current->mm && vmp_vtime_add_current(&region->vtime, as_guest) &&
	    !region->pid)
		vmp_region_name_after_current(region);
	/* Read-ahead comes before the wanted page, so that it cannot evict that page. */
	if (vmp_slot_needs_restoring(slot)) {
		vmp_fetch_begin_stall(fetch);
		vmp_working_set_note_fault(region);
		fetch->ahead = vmp_read_ahead(fetch, vma);
	}
	return VMP_OK;
}

static void prepare_frame(struct vmp_fetch *fetch, struct vm_area_struct *vma)
{
	struct vmp_frame *frame = fetch->frame;
	bool mlocked = vma->vm_flags & VM_LOCKED;

	if (mlocked && frame->state == VMP_FRAME_ACTIVE)
		vmp_frame_set_state(frame, VMP_FRAME_MLOCKED);
	/* mlock() promises that a later write will not fault either, unless there was a fork. */
	if (fetch->write || (mlocked && !vmp_frame_cow(frame))) {
		/* A locked page is never evicted, and so never patched. */
		frame->patchable &= !mlocked;
		folio_set_dirty(frame->folio);
		vmp_frame_drop_stale_copy(frame);
	}
}

static void count_fault(const struct vmp_fetch *fetch, u64 start_ns)
{
	/* The task may have moved to a CPU whose clock is a little behind. */
	u64 latency = max_t(s64, vmp_stopwatch_ns() - start_ns, 0);
	int bucket = min(fls64(latency), VMP_LATENCY_BUCKETS - 1);

	vmp_count(VMP_FAULTS_ZERO + fetch->kind);
	this_cpu_inc(vmp_counters->latency[fetch->kind][bucket]);
	trace_vmpolicy_fault(fetch->space->region->id, fetch->index, fetch->kind, fetch->write,
			     latency);
}

/* Does the part of a fault that needs region->lock. @result receives that of vmp_map_folio(). */
static enum vmp_status serve_fault(struct vm_fault *vmf, struct vmp_fetch *fetch,
				   struct vmp_task_timer *timer, bool traced, vm_fault_t *result)
{
	struct vmp_region *region = fetch->space->region;
	pgoff_t left_window = VMP_NO_INDEX;
	enum vmp_status status;

	mutex_lock(&region->lock);
	status = prepare_fault(fetch, vmf->vma) ?: vmp_fetch_page(fetch);
	if (!status) {
		if (fetch->frame)
			prepare_frame(fetch, vmf->vma);
		*result = vmp_map_folio(vmf, fetch->folio, traced && !fetch->write);
		region->events.faults[fetch->kind]++;
		if (traced)
			left_window = vmp_tracer_log(fetch->space, fetch->index, fetch->write);
		else if (fetch->ahead.pages)
			vmp_read_ahead_map(fetch, vmf->vma);
	}
	if (fetch->stalled || fetch->refault)
		vmp_cost_add_fault(region, timer);
	mutex_unlock(&region->lock);

	vmp_fetch_done(fetch);
	if (left_window != VMP_NO_INDEX)
		vmp_rmap_unmap(fetch->space, left_window, left_window);
	return status;
}

vm_fault_t vmp_fault(struct vm_fault *vmf)
{
	struct vm_area_struct *vma = vmf->vma;
	/* The kernel asks for a page to be unshared before it pins that for long. */
	bool write = vmf->flags & (FAULT_FLAG_WRITE | FAULT_FLAG_UNSHARE);
	struct vmp_fetch fetch = {
		.space = vma->vm_private_data,
		.index = vmf->pgoff,
		.write = write,
		.only_maps = !write && !(vma->vm_flags & VM_LOCKED),
		.replaced = vmf->page,
	};
	struct vmp_task_timer timer = vmp_task_timer_start();
	u64 start_ns = timer.start_ns;
	struct vmp_region *region;
	enum vmp_status status;
	vm_fault_t result = 0;
	bool traced;

	if (!fetch.space)
		return refuse_fault(VMP_REFUSED_SNAPSHOT,
				    "fork could not copy a mapping; raise store_size or max_regions");
	if (!fetch.space->mm && fetch.index >= fetch.space->end)
		return refuse_fault(VMP_REFUSED_RANGE,
				    "a shared mapping reaches past 16 TiB, or past its first size");
	/* A debugger's write or a long-term pin wants a writable PTE, and would fault for ever. */
	if (write && !(vma->vm_flags & VM_WRITE))
		return VM_FAULT_SIGSEGV;
	region = fetch.space->region;
	if (READ_ONCE(region->suspension.blocked) && wait_for_resumption(region, vmf))
		return VM_FAULT_RETRY;
	traced = vmp_service_traces_fault(region->service);
	/* MKWRITE hides the mode. The PTE has gone by now, so a second try shows it. */
	if (traced &&
	    !vmp_tracer_prepare(fetch.space, vmf->flags & (FAULT_FLAG_USER | FAULT_FLAG_MKWRITE)))
		return VM_FAULT_NOPAGE;
	if (vma->vm_mm == current->mm)
		vmp_cgroup_follow(region);
	vmp_map_prepare(vmf);

	status = serve_fault(vmf, &fetch, &timer, traced, &result);
	if (status)
		return refuse_fault_for(region, status);

	count_fault(&fetch, start_ns);
	return result | (fetch.kind == VMPOLICY_FAULT_MAJOR ? VM_FAULT_MAJOR : 0);
}

/*
 * The access cannot be left to fault again once the PTE has gone. An atomic instruction
 * may then fault as a read first, get the same read-only PTE, and never get further.
 */
vm_fault_t vmp_fault_on_read_only_pte(struct vm_fault *vmf)
{
	struct vmp_space *space = vmf->vma->vm_private_data;
	bool traced = space && vmp_service_is_traced(space->region->service);

	if (!(vmf->vma->vm_flags & VM_WRITE))
		return VM_FAULT_SIGSEGV;
	if (!traced && vmp_map_make_writable(vmf)) {
		if (space)
			vmp_copies_note_write(space, vmf->pgoff);
		return VM_FAULT_NOPAGE;
	}
	vmp_vma_unmap(vmf->vma, vmf->pgoff, vmf->pgoff);
	return vmp_fault(vmf);
}
