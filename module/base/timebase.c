// SPDX-License-Identifier: GPL-2.0
#include <linux/jiffies.h>
#include <linux/sched/signal.h>

#include "base/timebase.h"

struct vmp_process {
	struct list_head node;
	struct pid *pid;
	u64 counted_ns;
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

void vmp_cpu_clock_init(struct vmp_cpu_clock *clock)
{
	*clock = (struct vmp_cpu_clock){
		.processes = LIST_HEAD_INIT(clock->processes),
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

/*
 * Sums the time of all threads, since a thread can use pages without faulting.
 * Returns false if the process has ended.
 */
static bool read_cpu_time(struct pid *pid, u64 *ns)
{
	struct task_struct *leader, *thread;

	rcu_read_lock();
	leader = pid_task(pid, PIDTYPE_TGID);
	if (leader) {
		/* An exiting thread's time moves to the signal struct under this lock. */
		seqlock_t *lock = &leader->signal->stats_lock;
		unsigned int sequence = read_seqbegin(lock);

		*ns = READ_ONCE(leader->signal->sum_sched_runtime);
		for_each_thread(leader, thread)
			*ns += READ_ONCE(thread->se.sum_exec_runtime);
		/* A sum that raced with an exit is ignored, and the next reading catches up. */
		if (read_seqretry(lock, sequence))
			*ns = 0;
	}
	rcu_read_unlock();
	return leader;
}

bool vmp_cpu_clock_add_current(struct vmp_cpu_clock *clock, gfp_t gfp)
{
	struct pid *pid = task_tgid(current);
	struct vmp_process *process;

	list_for_each_entry(process, &clock->processes, node) {
		if (process->pid == pid) {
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
	read_cpu_time(pid, &process->counted_ns);
	list_add(&process->node, &clock->processes);
	return true;
}

u64 vmp_cpu_clock_elapsed_ns(struct vmp_cpu_clock *clock)
{
	u64 stepped = clock->stepped_ns, used = 0, ns;
	bool is_stopped = vmp_time_is_stopped();
	struct vmp_process *process, *next;

	list_for_each_entry_safe(process, next, &clock->processes, node) {
		if (!read_cpu_time(process->pid, &ns)) {
			remove_process(process);
		} else if (ns > process->counted_ns) {
			used += process->counted_ns ? ns - process->counted_ns : 0;
			process->counted_ns = ns;
		}
	}
	/* CPU time that was really used while the clocks were stopped never counts. */
	if (is_stopped || clock->was_stopped)
		used = 0;
	clock->was_stopped = is_stopped;
	clock->stepped_ns = 0;
	return stepped + used;
}

void vmp_cpu_clock_step(struct vmp_cpu_clock *clock, unsigned int ms)
{
	clock->stepped_ns += (u64)ms * NSEC_PER_MSEC;
}
