/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The module's only source of time: the wall clock, and the CPU clocks that give
 * regions their virtual time. A test can stop them all and step them by hand,
 * so that no decision depends on the speed of the machine. See stepping.c.
 */
#ifndef VMP_TIMEBASE_H
#define VMP_TIMEBASE_H

#include <linux/list.h>
#include <linux/sched/clock.h>

/* Milliseconds from an arbitrary start, to within a jiffy. */
s64 vmp_wall_ms(void);

/* For durations that are reported and decide nothing. This clock never stops. */
static inline u64 vmp_stopwatch_ns(void)
{
	return local_clock();
}

/**
 * struct vmp_cpu_clock - the CPU time of a set of processes, under its owner's lock
 * @processes: those whose time counts
 * @stepped_ns: what a test has added since the clock was last read
 * @was_stopped: time was stopped at that reading
 */
struct vmp_cpu_clock {
	struct list_head processes;
	u64 stepped_ns;
	bool was_stopped;
};

void vmp_cpu_clock_init(struct vmp_cpu_clock *clock);
void vmp_cpu_clock_destroy(struct vmp_cpu_clock *clock);
/* From now on the calling process's CPU time counts. Returns true if it did not before. */
bool vmp_cpu_clock_add_current(struct vmp_cpu_clock *clock, gfp_t gfp);
/* The time that has passed on @clock since the last call. */
u64 vmp_cpu_clock_elapsed_ns(struct vmp_cpu_clock *clock);

bool vmp_time_is_stopped(void);

/* The caller serializes these four, and steps the clocks only while they are stopped. */
void vmp_time_stop(void);
void vmp_time_start(void);
void vmp_wall_clock_step(unsigned int ms);
void vmp_cpu_clock_step(struct vmp_cpu_clock *clock, unsigned int ms);

#endif /* VMP_TIMEBASE_H */
