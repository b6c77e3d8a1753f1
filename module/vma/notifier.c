// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel tells a mapping's operations nothing of MADV_DONTNEED, and merges no
 * VMAs that have ->close(). So each private space has an MMU notifier over all
 * addresses instead.
 *
 * A notification says only that PTEs are about to go. Splitting a VMA raises the
 * same one as MADV_DONTNEED, and moving a VMA the same as munmap(). Pages are
 * therefore discarded only on evidence from elsewhere: that their VMA has gone,
 * or that the task is in a call that asks for it. An unknown source of
 * notifications in a later kernel then costs no data.
 */
#include <linux/file.h>
#include <linux/sched/signal.h>

#include "base/syscall.h"
#include "fault/readahead.h"
#include "vma/discard.h"
#include "vma/notifier.h"

static void forget_range(struct vmp_space *space, unsigned long start, unsigned long end)
{
	if (start >= end)
		return;
	vmp_discard_before_zap(space, start >> PAGE_SHIFT, (end - 1) >> PAGE_SHIFT);
	vmp_hint_forget(space, start >> PAGE_SHIFT, (end - 1) >> PAGE_SHIFT);
}

/* A VMA that mmap() is replacing may still be in the tree, but is marked as detached. */
static void discard_unmapped(struct vmp_space *space, unsigned long start, unsigned long end)
{
	VMA_ITERATOR(vmi, space->mm, start);
	struct vm_area_struct *vma;

	for_each_vma_range(vmi, vma, end) {
		if (vmp_vma_is_detached(vma))
			continue;
		forget_range(space, start, vma->vm_start);
		start = vma->vm_end;
	}
	forget_range(space, start, end);
}

/* The caller holds mmap_lock, unless the range lies in the one VMA that it has locked. */
static bool has_sealed_vma(struct vmp_space *space, unsigned long start, unsigned long end)
{
	VMA_ITERATOR(vmi, space->mm, start);
	struct vm_area_struct *vma;

	rcu_read_lock();
	for_each_vma_range(vmi, vma, end)
		if (vma->vm_private_data == space && vmp_discard_is_sealed(vma))
			break;
	rcu_read_unlock();
	return vma;
}

/*
 * The kernel refuses to discard sealed memory only if it is anonymous. It goes on
 * past a sealed VMA of the space, so the rest of that call is refused here too.
 */
static void discard_if_asked(struct vmp_space *space, unsigned long start, unsigned long end)
{
	struct vm_area_struct *vma;
	unsigned long call_start;

	if (space->mm != current->mm || !vmp_syscall_is_discarding(start, end, &call_start))
		return;
	vma = vma_lookup(space->mm, start);
	if (!vma || vma->vm_private_data != space || end > vma->vm_end)
		return;

	if (vmp_discard_is_sealed(vma)) {
		WRITE_ONCE(space->has_sealed, true);
		vmp_syscall_fail_with_eperm();
	} else if (!READ_ONCE(space->has_sealed) || !has_sealed_vma(space, call_start, end)) {
		vmp_discard_before_zap(space, start >> PAGE_SHIFT, (end - 1) >> PAGE_SHIFT);
	}
}

/*
 * A soft-dirty bit is lost with its PTE, at each eviction and fork. With this flag
 * every page of a VMA reads as written, which users of those bits must allow for.
 */
static void keep_soft_dirty(struct vmp_space *space)
{
	VMA_ITERATOR(vmi, space->mm, 0);
	struct vm_area_struct *vma;

	for_each_vma(vmi, vma)
		if (vma->vm_private_data == space)
			vm_flags_set(vma, VM_SOFTDIRTY);
}

static void drop_reference_of_fork(struct vmp_space *space)
{
	if (atomic_xchg(&space->fork_holds_file, false))
		fput(space->file);
}

static bool invalidate(struct mmu_interval_notifier *notifier,
		       const struct mmu_notifier_range *range, unsigned long seq)
{
	struct vmp_space *space = container_of(notifier, struct vmp_space, notifier);

	/* That is the OOM reaper. The pages stay when it takes their PTEs. */
	if (!mmu_notifier_range_blockable(range))
		return true;

	switch (range->event) {
	case MMU_NOTIFY_CLEAR:
		discard_if_asked(space, range->start, range->end);
		break;
	case MMU_NOTIFY_UNMAP:
		/* After the release no page is left, and the tree may be unfit to walk. */
		if (!atomic_read(&space->mm->mm_users) || !vmp_unmap_holds_mmap_lock(range))
			break;
		space->move.from_end = range->end >> PAGE_SHIFT;
		discard_unmapped(space, range->start, range->end);
		drop_reference_of_fork(space);
		break;
	case MMU_NOTIFY_RELEASE:
		forget_range(space, 0, ULONG_MAX);
		drop_reference_of_fork(space);
		break;
	case MMU_NOTIFY_SOFT_DIRTY:
		keep_soft_dirty(space);
		break;
	default:
		break;
	}
	return true;
}

static const struct mmu_interval_notifier_ops notifier_operations = {
	.invalidate = invalidate,
};

/*
 * A process's first notifier is refused while any signal is pending, but neither
 * mmap() nor a child's memory may fail for that. The signals stay queued.
 */
static int insert_despite_signals(struct vmp_space *space)
{
	bool pending = false, notify = false;
	int err;

	do {
		pending |= test_and_clear_thread_flag(TIF_SIGPENDING);
		notify |= test_and_clear_thread_flag(TIF_NOTIFY_SIGNAL);
		err = mmu_interval_notifier_insert_locked(&space->notifier, space->mm, 0, ULONG_MAX,
							  &notifier_operations);
	} while (err == -EINTR);

	if (pending)
		set_thread_flag(TIF_SIGPENDING);
	if (notify)
		set_thread_flag(TIF_NOTIFY_SIGNAL);
	return err;
}

int vmp_notifier_register(struct vmp_space *space)
{
	int err = insert_despite_signals(space);

	/* A notifier that is inserted during an invalidation hears nothing until that has ended. */
	if (!err)
		mmu_interval_read_begin(&space->notifier);
	return err;
}

void vmp_notifier_unregister(struct vmp_space *space)
{
	mmu_interval_notifier_remove(&space->notifier);
}
