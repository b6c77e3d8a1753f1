/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Keeps a service in the least RAM at which paging costs a given share of its CPU time.
 *
 * As in page-fault frequency, every fault adds a frame, and frames go only when their
 * pages have been unused for some time. Here that time, the cold age, calibrates itself.
 * The controller is told how long each page had been unused when it was used again,
 * whether it was resident or not. So it knows how many faults any cold age would cause,
 * and takes the lowest whose faults the budget pays for.
 *
 * A prediction can be wrong, so evictions are also paid for in advance, from a credit
 * that grows with the service's CPU time and shrinks by what paging really costs.
 *
 * The module counts costs in nanoseconds and ages in virtual milliseconds. The
 * simulator counts both in references.
 */
#ifndef VMP_SLOWDOWN_H
#define VMP_SLOWDOWN_H

#include <linux/bitops.h>
#include <linux/types.h>

#define VMP_PPM			1000000
#define VMP_AGE_BUCKETS		124

/**
 * struct vmp_age_histogram - counts pages by how long they have been unused
 * @count: the buckets, of which there are four to each doubling of the age
 */
struct vmp_age_histogram {
	u32 count[VMP_AGE_BUCKETS];
};

static inline void vmp_age_histogram_add(struct vmp_age_histogram *histogram, u32 age)
{
	unsigned int shift = fls(age | 4) - 3;

	histogram->count[4 * shift + (age >> shift)]++;
}

/**
 * struct vmp_paging_cost - what a stretch of a service's run has cost
 * @run: its CPU time, with @faults in it
 * @faults: the time in faults that paging has caused
 * @background: the time that other tasks took to clean, evict and restore its pages
 * @sampling: the time that they took to sample them
 * @refaults: the pages that were used again after they had been evicted
 * @evictions: the pages that were evicted
 */
struct vmp_paging_cost {
	u64 run, faults, background, sampling;
	u64 refaults, evictions;
};

static inline u64 vmp_paging_cost_total(const struct vmp_paging_cost *cost)
{
	return cost->faults + cost->background + cost->sampling;
}

/**
 * struct vmp_slowdown - the controller of one service, which starts zeroed
 * @budget_ppm: what paging may add to the CPU time, in parts per million
 * @recent: the costs of the last few windows
 * @reuses: the ages at which pages were used again during those windows
 * @refault_price: the cost of one refault, when that was last measured
 * @eviction_price: the same for an eviction
 * @credit: the part of the budget that has not been spent. In debt it is negative.
 */
struct vmp_slowdown {
	u32 budget_ppm;
	struct vmp_paging_cost recent;
	struct vmp_age_histogram reuses;
	u64 refault_price, eviction_price;
	s64 credit;
};

/**
 * vmp_slowdown_charge() - account for a stretch of the service's run
 * @slowdown: the controller
 * @cost: what has happened since the last call
 * @window: the working-set window, in the unit of the costs
 */
void vmp_slowdown_charge(struct vmp_slowdown *slowdown, const struct vmp_paging_cost *cost,
			 u64 window);

/**
 * struct vmp_release - the pages to evict now
 * @age: they have been unused for at least this long, which is not zero
 * @pages: the most to evict
 */
struct vmp_release {
	u32 age;
	unsigned long pages;
};

/**
 * vmp_slowdown_plan() - choose the oldest pages that are past the cold age, and can be paid for
 * @slowdown: the controller
 * @resident: the present ages of one region's resident pages
 *
 * Return: the pages, of which there may be none.
 */
struct vmp_release vmp_slowdown_plan(const struct vmp_slowdown *slowdown,
				     const struct vmp_age_histogram *resident);

/**
 * vmp_slowdown_is_exceeded() - tell whether the recent refaults alone cost more than the budget
 * @slowdown: the controller
 *
 * Return: true if they do, with the evictions that caused them.
 */
bool vmp_slowdown_is_exceeded(const struct vmp_slowdown *slowdown);

/**
 * vmp_slowdown_sample_interval() - space samples so that they take a small part of the budget
 * @budget_ppm: the budget, which is not zero
 * @cost: what one sample costs
 *
 * Return: the least CPU time between two samples.
 */
u64 vmp_slowdown_sample_interval(u32 budget_ppm, u64 cost);

/**
 * struct vmp_cost_average - the slowdown that users are shown, over a few seconds of wall time
 * @cost: the decaying sum of the costs of paging
 * @run: the decaying sum of the other CPU time
 * @updated_at_ms: the wall time of the last update
 */
struct vmp_cost_average {
	u64 cost, run;
	s64 updated_at_ms;
};

/**
 * vmp_cost_average_update() - add a stretch of a run to the average
 * @average: the average, which starts zeroed
 * @cost: the stretch
 * @now_ms: the wall time
 */
void vmp_cost_average_update(struct vmp_cost_average *average, const struct vmp_paging_cost *cost,
			     s64 now_ms);

/**
 * vmp_cost_average_ppm() - read the average
 * @average: the average
 *
 * Return: what paging has added to the CPU time, in parts per million.
 */
u64 vmp_cost_average_ppm(const struct vmp_cost_average *average);

#endif /* VMP_SLOWDOWN_H */
