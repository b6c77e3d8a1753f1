// SPDX-License-Identifier: GPL-2.0
#include <linux/jiffies.h>
#include <linux/sched/signal.h>

#include "base/timebase.h"

struct vmp_process {
	struct list_head node;
	struct pid *pid;
	u64 counted_ns;
	bool is_guest;
};

static bool stopped __read_mostly;
/* The wall clock shows this while it is stopped. */
static s64 stopped_ms;
/* The wall clock is this far ahead of jiffies, so that it goes on from where a test left it. */
static s64 offset_ms __read_mostly;

bool vmp_time_is_stopped(void)
{
	/* Pairs with the releases below, which publish stopped_ms and offset_ms. */
	return unlikely(smp_load_acquire(&stopped));
}

s64 vmp_wall_ms(void)
{
	if (vmp_time_is_stopped())
		return READ_ONCE(stopped_ms);
	return jiffies64_to_msecs(get_jiffies_64()) + READ_ONCE(offset_ms);
}

void vmp_time_stop(void)
{
	WRITE_ONCE(stopped_ms, vmp_wall_ms());
	/* Pairs with the acquire in vmp_time_is_stopped(). */
	smp_store_release(&stopped, true);
}

void vmp_time_start(void)
{
	WRITE_ONCE(offset_ms, stopped_ms - jiffies64_to_msecs(get_jiffies_64()));
	/* Pairs with the acquire in vmp_time_is_stopped(). */
	smp_store_release(&stopped, false);
}

void vmp_wall_clock_step(unsigned int ms)
{
	WRITE_ONCE(stopped_ms, stopped_ms + ms);
}

/*
 * A task's sum of CPU time is brought up to date only at ticks and switches, and
 * exec_start says when that was. Their difference stands still while the task runs.
 */
struct vmp_task_timer vmp_task_timer_start(void)
{
	struct vmp_task_timer timer;
	unsigned long flags;

	local_irq_save(flags);
	timer.start_ns = vmp_stopwatch_ns();
	timer.off_cpu_ns = READ_ONCE(current->se.exec_start) -
			   READ_ONCE(current->se.sum_exec_runtime);
	local_irq_restore(flags);
	return timer;
}

u64 vmp_task_timer_lap(struct vmp_task_timer *timer)
{
	struct vmp_task_timer start = *timer;
	s64 wall_ns;

	*timer = vmp_task_timer_start();
	if (vmp_time_is_stopped())
		return 0;
	/* The CPUs' clocks differ, so either difference can be wrong after a migration. */
	wall_ns = max_t(s64, timer->start_ns - start.start_ns, 0);
	return wall_ns - clamp_t(s64, timer->off_cpu_ns - start.off_cpu_ns, 0, wall_ns);
}

void vmp_cpu_clock_init(struct vmp_cpu_clock *clock)
{
	*clock = (struct vmp_cpu_clock){
		.processes = LIST_HEAD_INIT(clock->processes),
		.read_at_ms = vmp_wall_ms(),
		.was_stopped = vmp_time_is_stopped(),
	};
}

static void remove_process(struct vmp_process *process)
{
	list_del(&process->node);
	put_pid(process->pid);
	kfree(process);
}

void vmp_cpu_clock_destroy(struct vmp_cpu_clock *clock)
{
	struct vmp_process *process, *next;

	list_for_each_entry_safe(process, next, &clock->processes, node)
		remove_process(process);
}

/* A fault that waits for paging sleeps uninterruptibly, or so that only a kill ends it. */
static bool is_at_work(const struct task_struct *thread)
{
	unsigned int state = READ_ONCE(thread->__state);

	return state == TASK_RUNNING || (state & TASK_IDLE) == TASK_UNINTERRUPTIBLE;
}

/*
 * Sums the time of all threads, since a thread can use pages without faulting, and
 * sets *@at_work if one of them is. Returns false if the process has ended.
 */
static bool read_cpu_time(struct pid *pid, u64 *ns, bool *at_work)
{
	struct task_struct *leader, *thread;

	rcu_read_lock();
	leader = pid_task(pid, PIDTYPE_TGID);
	if (leader) {
		/* An exiting thread's time moves to the signal struct under this lock. */
		seqlock_t *lock = &leader->signal->stats_lock;
		unsigned int sequence = read_seqbegin(lock);

		*ns = READ_ONCE(leader->signal->sum_sched_runtime);
		for_each_thread(leader, thread) {
			*ns += READ_ONCE(thread->se.sum_exec_runtime);
			*at_work |= is_at_work(thread);
		}
		/* A sum that raced with an exit is ignored, and the next reading catches up. */
		if (read_seqretry(lock, sequence))
			*ns = 0;
	}
	rcu_read_unlock();
	return leader;
}

bool vmp_cpu_clock_add_current(struct vmp_cpu_clock *clock, bool as_guest, gfp_t gfp)
{
	struct pid *pid = task_tgid(current);
	struct vmp_process *process;
	bool at_work = false;

	list_for_each_entry(process, &clock->processes, node) {
		if (process->pid == pid) {
			process->is_guest &= as_guest;
			if (!list_is_first(&process->node, &clock->processes))
				list_move(&process->node, &clock->processes);
			return false;
		}
	}

	/* On failure, the process's next fault tries again. */
	process = kzalloc(sizeof(*process), gfp);
	if (!process)
		return false;
	process->pid = get_pid(pid);
	process->is_guest = as_guest;
	read_cpu_time(pid, &process->counted_ns, &at_work);
	list_add(&process->node, &clock->processes);
	return true;
}

static struct vmp_cpu_reading read_processes(struct vmp_cpu_clock *clock)
{
	struct vmp_cpu_reading reading = {};
	struct vmp_process *process, *next;
	bool at_work = false;
	u64 ns;

	list_for_each_entry_safe(process, next, &clock->processes, node) {
		if (!read_cpu_time(process->pid, &ns, &at_work)) {
			remove_process(process);
		} else if (ns > process->counted_ns) {
			u64 used = process->counted_ns ? ns - process->counted_ns : 0;

			reading.ns += used;
			reading.own_ns += process->is_guest ? 0 : used;
			process->counted_ns = ns;
		}
	}
	reading.waiting = !at_work;
	return reading;
}

struct vmp_cpu_reading vmp_cpu_clock_read(struct vmp_cpu_clock *clock)
{
	struct vmp_cpu_reading reading = read_processes(clock);
	bool is_stopped = vmp_time_is_stopped();
	s64 now_ms = vmp_wall_ms();

	/* CPU time that was really used while the clocks were stopped never counts. */
	if (is_stopped || clock->was_stopped) {
		reading.ns = clock->stepped_ns;
		reading.own_ns = clock->stepped_ns;
		reading.waiting = 8 * reading.ns < 7 * (now_ms - clock->read_at_ms) * NSEC_PER_MSEC;
	}
	clock->was_stopped = is_stopped;
	clock->read_at_ms = now_ms;
	clock->stepped_ns = 0;
	return reading;
}

void vmp_cpu_clock_step(struct vmp_cpu_clock *clock, unsigned int ms)
{
	clock->stepped_ns += (u64)ms * NSEC_PER_MSEC;
}
