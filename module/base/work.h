/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Delayed work on the module's wall clock: the ticks, the daemons and the
 * balancer. While that clock is stopped, work is held until a test steps it.
 */
#ifndef VMP_BASE_WORK_H
#define VMP_BASE_WORK_H

#include <linux/workqueue.h>

/**
 * struct vmp_work - an item of delayed work
 * @delayed: what the workqueue runs
 * @held: its place among the held work, which is sorted by @due_ms
 * @due_ms: when held work falls due, by vmp_wall_ms()
 * @cancelling: keeps work that is being cancelled from holding itself again
 *
 * A spinlock in work.c guards all but @delayed.
 */
struct vmp_work {
	struct delayed_work delayed;
	struct list_head held;
	s64 due_ms;
	bool cancelling;
};

/* The caller has zeroed @work. This is a macro so that each use gets its own lockdep class. */
#define VMP_INIT_WORK(work, function) do {					\
	INIT_DELAYED_WORK(&(work)->delayed, function);				\
	INIT_LIST_HEAD(&(work)->held);						\
} while (0)

/**
 * vmp_work_queue_on() - queue work unless it is queued, like queue_delayed_work_on()
 * @cpu: the CPU near which the work should run
 * @work: the work
 * @delay_ms: how long from now
 */
void vmp_work_queue_on(int cpu, struct vmp_work *work, unsigned int delay_ms);

static inline void vmp_work_queue(struct vmp_work *work, unsigned int delay_ms)
{
	vmp_work_queue_on(WORK_CPU_UNBOUND, work, delay_ms);
}

/**
 * vmp_work_requeue() - queue work or change when it is due, like mod_delayed_work()
 * @work: the work
 * @delay_ms: how long from now
 */
void vmp_work_requeue(struct vmp_work *work, unsigned int delay_ms);

/**
 * vmp_work_cancel_sync() - cancel work, and wait for it if it is running
 * @work: the work, which may requeue itself
 *
 * Context: Called without any lock that @work takes.
 */
void vmp_work_cancel_sync(struct vmp_work *work);

/**
 * vmp_work_run_due() - run the held work that is due, and what that queues in turn
 *
 * The items run one at a time.
 *
 * Context: Called without any lock that work takes.
 * Return: the milliseconds until more work falls due, at most INT_MAX; or
 * -EINTR if the task has a fatal signal.
 */
int vmp_work_run_due(void);

/**
 * vmp_work_start_time() - hand the held work to the workqueue, and start the clocks again
 */
void vmp_work_start_time(void);

/**
 * vmp_workqueue_init() - create the workqueue
 *
 * Return: 0 or -ENOMEM.
 */
int vmp_workqueue_init(void);

/**
 * vmp_workqueue_exit() - destroy the workqueue, after all work has been cancelled
 */
void vmp_workqueue_exit(void);

#endif /* VMP_BASE_WORK_H */
