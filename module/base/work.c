// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/signal.h>

#include "base/timebase.h"
#include "base/work.h"

static struct workqueue_struct *workqueue;

/* Work moves from this list to the workqueue under the lock, so a cancel finds it in either. */
static DEFINE_SPINLOCK(held_lock);
static LIST_HEAD(held_work);

int vmp_workqueue_init(void)
{
	workqueue = alloc_workqueue(KBUILD_MODNAME, WQ_UNBOUND | WQ_FREEZABLE, 0);
	return workqueue ? 0 : -ENOMEM;
}

void vmp_workqueue_exit(void)
{
	destroy_workqueue(workqueue);
	WARN_ON(!list_empty(&held_work));
}

/* Work that is due at the same time runs in the order in which it was queued. */
static void insert_held(struct vmp_work *work, s64 due_ms)
{
	struct vmp_work *earlier;

	list_del(&work->held);
	list_for_each_entry_reverse(earlier, &held_work, held)
		if (earlier->due_ms <= due_ms)
			break;
	work->due_ms = due_ms;
	list_add(&work->held, &earlier->held);
}

/* Returns false if the clock is running, and the work is for the workqueue. */
static bool hold_if_stopped(struct vmp_work *work, unsigned int delay_ms, bool move)
{
	bool stopped;

	if (!vmp_time_is_stopped())
		return false;

	spin_lock(&held_lock);
	/* Work that was held after vmp_work_start_time() would never run. */
	stopped = vmp_time_is_stopped();
	if (stopped && !work->cancelling && (move || list_empty(&work->held)))
		insert_held(work, vmp_wall_ms() + delay_ms);
	spin_unlock(&held_lock);
	return stopped;
}

void vmp_work_queue_on(int cpu, struct vmp_work *work, unsigned int delay_ms)
{
	if (!hold_if_stopped(work, delay_ms, false))
		queue_delayed_work_on(cpu, workqueue, &work->delayed, msecs_to_jiffies(delay_ms));
}

void vmp_work_requeue(struct vmp_work *work, unsigned int delay_ms)
{
	if (!hold_if_stopped(work, delay_ms, true))
		mod_delayed_work(workqueue, &work->delayed, msecs_to_jiffies(delay_ms));
}

static void set_cancelling(struct vmp_work *work, bool cancelling)
{
	spin_lock(&held_lock);
	work->cancelling = cancelling;
	list_del_init(&work->held);
	spin_unlock(&held_lock);
}

void vmp_work_cancel_sync(struct vmp_work *work)
{
	set_cancelling(work, true);
	cancel_delayed_work_sync(&work->delayed);
	set_cancelling(work, false);
}

static int ms_until_due(const struct vmp_work *work)
{
	return clamp_t(s64, work->due_ms - vmp_wall_ms(), 0, INT_MAX);
}

static void release_held_work(struct vmp_work *work)
{
	lockdep_assert_held(&held_lock);
	list_del_init(&work->held);
	queue_delayed_work(workqueue, &work->delayed, msecs_to_jiffies(ms_until_due(work)));
}

int vmp_work_run_due(void)
{
	while (!fatal_signal_pending(current)) {
		struct vmp_work *work;
		int wait_ms;

		spin_lock(&held_lock);
		work = list_first_entry_or_null(&held_work, struct vmp_work, held);
		wait_ms = work ? ms_until_due(work) : INT_MAX;
		if (!wait_ms)
			release_held_work(work);
		spin_unlock(&held_lock);
		if (wait_ms)
			return wait_ms;
		/* The work itself may be gone by now, with its region. */
		flush_workqueue(workqueue);
	}
	return -EINTR;
}

void vmp_work_start_time(void)
{
	struct vmp_work *work, *next;

	spin_lock(&held_lock);
	list_for_each_entry_safe(work, next, &held_work, held)
		release_held_work(work);
	/* Time starts last, so that no work is both held and on the workqueue's timer. */
	vmp_time_start();
	spin_unlock(&held_lock);
}
