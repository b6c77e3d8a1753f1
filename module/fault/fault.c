// SPDX-License-Identifier: GPL-2.0
#include <linux/file.h>
#include <linux/pagemap.h>
#include <linux/psi.h>
#include <linux/sched/signal.h>

#include "base/counters.h"
#include "base/trace.h"
#include "core/budget.h"
#include "fault/fault.h"
#include "fault/readahead.h"
#include "fault/write_protect.h"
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
					    "its region is full; raise the region's store cap");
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
	unsigned long psi_flags;
	struct file *file;

	if (!(vmf->flags & FAULT_FLAG_USER) || !(vmf->flags & FAULT_FLAG_ALLOW_RETRY))
		return false;

	/* Another thread may unmap the VMA meanwhile. Its file keeps the module loaded. */
	file = get_file(vmf->vma->vm_file);
	vmp_region_get(region);
	release_fault_lock(vmf);

	psi_memstall_enter(&psi_flags);
	wait_event_interruptible(suspension->wait, !READ_ONCE(suspension->blocked));
	psi_memstall_leave(&psi_flags);

	vmp_region_put(region);
	fput(file);
	return true;
}

static enum vmp_status prepare_fault(struct vmp_fetch *fetch, struct vm_area_struct *vma)
{
	struct vmp_slot *slot = vmp_slot_find(fetch->space, fetch->index);
	struct vmp_region *region = fetch->space->region;

	/* A core dump leaves out the pages that it cannot get, so holes take no frames. */
	if ((current->flags & PF_DUMPCORE) && vmp_slot_is_hole(slot))
		return VMP_HOLE;
	if ((vma->vm_flags & VM_LOCKED) && !vmp_slot_frame(slot) &&
	    !vmp_unevictable_may_grow(region))
		return VMP_FRAME_HELD;

	/* A debugger faults in another process's memory, and its CPU time must not count. */
	if (vma->vm_mm == current->mm) {
		if (vmp_vtime_add_current(&region->vtime) && !region->pid)
			vmp_region_name_after_current(region);
		vmp_region_follow_cgroup(region);
	}
	/* Read-ahead comes before the wanted page, so that it cannot evict that page. */
	if (vmp_slot_is_stored(slot))
		vmp_read_ahead(fetch, vma);
	return VMP_OK;
}

/*
 * Gets the page's folio, with a reference and locked. The reference keeps reclaim
 * away until the kernel has made the PTE. The lock does so from then until the
 * fault ends, and is also what a discard waits for.
 */
static enum vmp_status get_locked_folio(struct vmp_fetch *fetch, struct vm_area_struct *vma,
					struct folio **locked)
{
	struct vmp_region *region = fetch->space->region;
	enum vmpolicy_fault_kind kind = VMPOLICY_FAULT_MINOR;

	for (;;) {
		struct vmp_frame *frame;
		enum vmp_status status;
		struct folio *folio;
		int err;

		status = vmp_fetch_page(fetch, &frame);
		if (status)
			return status;
		/* A retry finds the page resident, but the fault counts as what first filled it. */
		if (kind == VMPOLICY_FAULT_MINOR)
			kind = fetch->kind;
		folio = frame->folio;

		vmp_fetch_touch(frame);
		/* The kernel's own check would treat a poisoned frame as page cache. */
		if (vmp_frame_is_poisoned(frame))
			return VMP_POISONED;
		if ((vma->vm_flags & VM_LOCKED) && frame->state == VMP_FRAME_ACTIVE)
			vmp_frame_set_state(frame, VMP_FRAME_MLOCKED);
		/* mlock() promises that a later write will not fault either. */
		if (fetch->write || (vma->vm_flags & VM_LOCKED)) {
			vmp_frame_drop_copy(frame);
			folio_set_dirty(folio);
		}

		folio_get(folio);
		if (folio_trylock(folio)) {
			fetch->kind = kind;
			*locked = folio;
			return VMP_OK;
		}

		mutex_unlock(&region->lock);
		err = folio_wait_locked_killable(folio);
		folio_put(folio);
		mutex_lock(&region->lock);
		if (err)
			return VMP_KILLED;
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

vm_fault_t vmp_fault(struct vm_fault *vmf)
{
	struct vmp_fetch fetch = {
		.space = vmf->vma->vm_private_data,
		.index = vmf->pgoff,
		.write = vmf->flags & FAULT_FLAG_WRITE,
	};
	u64 start_ns = vmp_stopwatch_ns();
	struct vmp_region *region;
	enum vmp_status status;
	struct folio *folio;

	if (!fetch.space)
		return refuse_fault(VMP_REFUSED_SNAPSHOT,
				    "fork could not copy a mapping; raise store_size or max_regions");
	if (!fetch.space->mm && fetch.index >= VMPOLICY_MAX_BYTES >> PAGE_SHIFT)
		return refuse_fault(VMP_REFUSED_RANGE, "a shared mapping reaches past 16 TiB");
	region = fetch.space->region;
	if (READ_ONCE(region->suspension.blocked) && wait_for_resumption(region, vmf))
		return VM_FAULT_RETRY;

	mutex_lock(&region->lock);
	status = prepare_fault(&fetch, vmf->vma) ?: get_locked_folio(&fetch, vmf->vma, &folio);
	if (!status)
		region->events.faults[fetch.kind]++;
	mutex_unlock(&region->lock);
	vmp_fetch_done(&fetch);
	if (status)
		return refuse_fault_for(region, status);

	count_fault(&fetch, start_ns);
	vmf->page = &folio->page;
	vmp_write_protect_if_clean(vmf);
	return VM_FAULT_LOCKED | (fetch.kind == VMPOLICY_FAULT_MAJOR ? VM_FAULT_MAJOR : 0);
}
