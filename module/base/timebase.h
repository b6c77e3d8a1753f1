/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The module's only source of time: the wall clock, and the CPU clocks that give
 * regions their virtual time. A test can stop them all and step them by hand,
 * so that no decision depends on the speed of the machine. See api/stepping.c.
 */
#ifndef VMP_BASE_TIMEBASE_H
#define VMP_BASE_TIMEBASE_H

#include <linux/list.h>
#include <linux/sched/clock.h>

/**
 * vmp_wall_ms() - read the wall clock
 *
 * Return: milliseconds from an arbitrary start, to within a jiffy.
 */
s64 vmp_wall_ms(void);

/* This clock never stops. It is for durations that are reported, and decide nothing. */
static inline u64 vmp_stopwatch_ns(void)
{
	return local_clock();
}

/**
 * struct vmp_task_timer - measures the CPU time of a short piece of work in the calling task
 * @start_ns: vmp_stopwatch_ns() at its start
 * @off_cpu_ns: a count that grows by the time for which the task does not run
 */
struct vmp_task_timer {
	u64 start_ns;
	u64 off_cpu_ns;
};

/**
 * vmp_task_timer_start() - begin a measurement
 *
 * Return: the timer.
 */
struct vmp_task_timer vmp_task_timer_start(void);

/**
 * vmp_task_timer_lap() - read a timer, and start it again
 * @timer: a timer that the calling task has started
 *
 * Return: the task's CPU time since then in nanoseconds, or 0 while time is stopped.
 */
u64 vmp_task_timer_lap(struct vmp_task_timer *timer);

/**
 * struct vmp_cpu_clock - the CPU time of a set of processes
 * @processes: the processes whose time counts
 * @stepped_ns: the time that a test has added since the clock was last read
 * @read_at_ms: the wall time of that reading
 * @was_stopped: whether time was stopped at that reading
 *
 * The clock's owner serializes all calls on it.
 */
struct vmp_cpu_clock {
	struct list_head processes;
	u64 stepped_ns;
	s64 read_at_ms;
	bool was_stopped;
};

/**
 * vmp_cpu_clock_init() - start a clock without processes
 * @clock: the clock
 */
void vmp_cpu_clock_init(struct vmp_cpu_clock *clock);

/**
 * vmp_cpu_clock_destroy() - release the processes of a clock
 * @clock: the clock
 */
void vmp_cpu_clock_destroy(struct vmp_cpu_clock *clock);

/**
 * vmp_cpu_clock_add_current() - count the calling process's CPU time from now on
 * @clock: the clock
 * @as_guest: the process has another clock, which is its own
 * @gfp: how to allocate a record of the process
 *
 * Return: true if the process has been added by this call.
 */
bool vmp_cpu_clock_add_current(struct vmp_cpu_clock *clock, bool as_guest, gfp_t gfp);

/**
 * struct vmp_cpu_reading - what a clock's processes have done since the last reading
 * @ns: their CPU time
 * @own_ns: the part of it that is not the guests'
 * @waiting: all of their threads are in a sleep that a signal could end. While time
 *	is stopped, they have had CPU time for less than 7/8 of the wall time.
 */
struct vmp_cpu_reading {
	u64 ns, own_ns;
	bool waiting;
};

/**
 * vmp_cpu_clock_read() - read a clock, and forget the processes that have ended
 * @clock: the clock
 *
 * Return: the reading.
 */
struct vmp_cpu_reading vmp_cpu_clock_read(struct vmp_cpu_clock *clock);

/**
 * vmp_time_is_stopped() - tell whether a test has stopped the clocks
 *
 * Return: true between vmp_time_stop() and vmp_time_start().
 */
bool vmp_time_is_stopped(void);

/**
 * vmp_time_stop() - stop the wall clock and every CPU clock
 *
 * Context: The caller serializes this with the three functions below.
 */
void vmp_time_stop(void);

/**
 * vmp_time_start() - let the stopped clocks go on from where they stand
 */
void vmp_time_start(void);

/**
 * vmp_wall_clock_step() - move the stopped wall clock forward
 * @ms: how far
 */
void vmp_wall_clock_step(unsigned int ms);

/**
 * vmp_cpu_clock_step() - move a stopped CPU clock forward
 * @clock: the clock
 * @ms: how far
 */
void vmp_cpu_clock_step(struct vmp_cpu_clock *clock, unsigned int ms);

#endif /* VMP_BASE_TIMEBASE_H */
