// SPDX-License-Identifier: GPL-2.0
/*
 * A region's clock is the CPU time of the processes that have faulted in it,
 * all their threads included: a thread can use pages without ever faulting.
 */
#include <linux/sched/signal.h>

#include "clock.h"

/* The fault rate is smoothed over this part of the window. */
#define SMOOTHING	4

struct vmp_user {
	struct list_head node;
	struct pid *process;
	u64 counted_ns;
};

void vmp_clock_init(struct vmp_region *region)
{
	region->clock = (struct vmp_clock){
		.users = LIST_HEAD_INIT(region->clock.users),
		.last_ran = jiffies,
		.last_watched = jiffies - 2 * HZ,
		.rated_at = region->set.now,
		.sampled_at = region->set.now,
		.dozing = true,
	};
}

static void remove_user(struct vmp_user *user)
{
	list_del(&user->node);
	put_pid(user->process);
	kfree(user);
}

void vmp_clock_destroy(struct vmp_region *region)
{
	struct vmp_user *user, *next;

	list_for_each_entry_safe(user, next, &region->clock.users, node)
		remove_user(user);
}

/* False if the process is gone. */
static bool read_cpu_time(struct pid *process, u64 *ns)
{
	struct task_struct *leader, *thread;

	rcu_read_lock();
	leader = pid_task(process, PIDTYPE_TGID);
	if (leader) {
		/* An exiting thread's time moves to the signal struct under this lock. */
		seqlock_t *lock = &leader->signal->stats_lock;
		unsigned int sequence = read_seqbegin(lock);

		*ns = READ_ONCE(leader->signal->sum_sched_runtime);
		for_each_thread(leader, thread)
			*ns += READ_ONCE(thread->se.sum_exec_runtime);
		/* The next tick catches up. */
		if (read_seqretry(lock, sequence))
			*ns = 0;
	}
	rcu_read_unlock();
	return leader;
}

void vmp_clock_add_user(struct vmp_region *region)
{
	struct list_head *users = &region->clock.users;
	struct pid *process = task_tgid(current);
	struct vmp_user *user;

	lockdep_assert_held(&region->lock);
	list_for_each_entry(user, users, node) {
		if (user->process == process) {
			if (!list_is_first(&user->node, users))
				list_move(&user->node, users);
			return;
		}
	}

	/* On failure, the next fault tries again. */
	user = kzalloc(sizeof(*user), VMP_GFP_LOCKED);
	if (!user)
		return;
	user->process = get_pid(process);
	read_cpu_time(process, &user->counted_ns);
	list_add(&user->node, users);
	if (!region->pid)
		vmp_region_claim(region);
}

static u64 collect_cpu_time(struct vmp_region *region)
{
	struct vmp_user *user, *next;
	u64 elapsed = 0, ns;

	list_for_each_entry_safe(user, next, &region->clock.users, node) {
		if (!read_cpu_time(user->process, &ns)) {
			remove_user(user);
		} else if (ns > user->counted_ns) {
			elapsed += user->counted_ns ? ns - user->counted_ns : 0;
			user->counted_ns = ns;
		}
	}
	return elapsed;
}

static void update_fault_rate(struct vmp_region *region, u32 elapsed_ms)
{
	const struct vmp_pff pff = { vmp_param(pff_low), vmp_param(pff_high) };
	unsigned long span = max(region->set.tau / SMOOTHING, elapsed_ms);
	struct vmp_clock *clock = &region->clock;
	unsigned long total, rate;

	/* In a long window, one tick's faults alone round to nothing. The span can have shrunk. */
	total = region->fault_rate * (span - elapsed_ms) + clock->faults * MSEC_PER_SEC +
		clock->rate_remainder % span;
	rate = total / span;
	clock->rate_remainder = total % span;
	WRITE_ONCE(region->fault_rate, rate);
	WRITE_ONCE(region->wary,
		   vmp_damper_update(&region->damper, &pff, rate, elapsed_ms, region->set.tau));
	clock->faulted_since_sample |= clock->faults;
	clock->faults = 0;
	WRITE_ONCE(clock->rated_at, region->set.now);
}

void vmp_clock_advance(struct vmp_region *region)
{
	struct vmp_clock *clock = &region->clock;
	u64 elapsed = collect_cpu_time(region);

	lockdep_assert_held(&region->lock);
	/* Standing still keeps the working set as it was, for the resumption. */
	if (!elapsed || region->blocked)
		return;

	region->set.now += (clock->ns + elapsed) / NSEC_PER_MSEC - clock->ns / NSEC_PER_MSEC;
	clock->ns += elapsed;
	WRITE_ONCE(clock->last_ran, jiffies);
	if (region->set.now - clock->rated_at >= vmp_param(tick_ms))
		update_fault_rate(region, region->set.now - clock->rated_at);
}

/* Counts the period under way too, in case it is already over the mark. */
bool vmp_clock_is_faulting_fast(const struct vmp_region *region)
{
	unsigned long high = vmp_param(pff_high);

	return region->fault_rate > high ||
	       region->clock.faults * MSEC_PER_SEC > high * vmp_param(tick_ms);
}
