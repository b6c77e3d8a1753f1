/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Delayed work on the module's wall clock: the ticks, the daemons and the
 * balancer. While that clock is stopped, work is held until a test steps it.
 */
#ifndef VMP_WORK_H
#define VMP_WORK_H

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

#define VMP_DEFINE_WORK(name, function)						\
	struct vmp_work name = {						\
		.delayed = __DELAYED_WORK_INITIALIZER(name.delayed, function, 0),	\
		.held = LIST_HEAD_INIT(name.held),				\
	}

/* @work is zeroed. This is a macro so that each use gets a lockdep class of its own. */
#define VMP_INIT_WORK(work, function) do {					\
	INIT_DELAYED_WORK(&(work)->delayed, function);				\
	INIT_LIST_HEAD(&(work)->held);						\
} while (0)

/* Like queue_delayed_work_on(), this leaves work that is already queued as it is. */
void vmp_work_queue_on(int cpu, struct vmp_work *work, unsigned int delay_ms);
/* Like mod_delayed_work(), this moves it. */
void vmp_work_requeue(struct vmp_work *work, unsigned int delay_ms);
void vmp_work_cancel_sync(struct vmp_work *work);

static inline void vmp_work_queue(struct vmp_work *work, unsigned int delay_ms)
{
	vmp_work_queue_on(WORK_CPU_UNBOUND, work, delay_ms);
}

/*
 * Runs the held work that is due, one item at a time, and what that queues in
 * turn. Returns the milliseconds until more falls due, at most INT_MAX; or
 * -EINTR if the task is being killed. Call without any lock that work takes.
 */
int vmp_work_run_due(void);
/* Hands the held work to the workqueue, and starts the clocks again. */
void vmp_work_start_time(void);

int vmp_workqueue_init(void);
void vmp_workqueue_exit(void);

#endif /* VMP_WORK_H */
