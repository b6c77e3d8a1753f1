// SPDX-License-Identifier: GPL-2.0
#include <linux/minmax.h>

#include "policy/slowdown.h"

/* The history is halved whenever it covers more than so many windows. */
#define HISTORY_WINDOWS		8
/* The credit is at most the budget of so many windows, so that savings cause no burst. */
#define CREDIT_WINDOWS		2
/* A longer debt is forgiven, since it stems from something else, such as a ceiling on RAM. */
#define DEBT_WINDOWS		64
/* One part in so many is kept for errors in the prediction, and sampling may take another. */
#define BUDGET_PARTS		8
/* A price is the mean of at least so many pages. Until there is one, so many go at a time. */
#define PAGES_PER_PRICE		16
#define AVERAGE_MS		4000

/* This is exact, and does not overflow where time * ppm would. */
static u64 share_of(u64 time, u32 ppm)
{
	return time / VMP_PPM * ppm + time % VMP_PPM * ppm / VMP_PPM;
}

static u64 useful_time(const struct vmp_paging_cost *cost)
{
	return cost->run - min(cost->run, cost->faults);
}

static u32 least_age_in(unsigned int bucket)
{
	return bucket < 4 ? bucket : (4 + bucket % 4) << (bucket / 4 - 1);
}

static void add_cost(struct vmp_paging_cost *sum, const struct vmp_paging_cost *cost)
{
	sum->run += cost->run;
	sum->faults += cost->faults;
	sum->background += cost->background;
	sum->sampling += cost->sampling;
	sum->refaults += cost->refaults;
	sum->evictions += cost->evictions;
}

static void halve_history(struct vmp_slowdown *slowdown)
{
	struct vmp_paging_cost *recent = &slowdown->recent;

	*recent = (struct vmp_paging_cost){
		recent->run / 2, recent->faults / 2, recent->background / 2, recent->sampling / 2,
		recent->refaults / 2, recent->evictions / 2,
	};
	for (unsigned int i = 0; i < VMP_AGE_BUCKETS; i++)
		slowdown->reuses.count[i] /= 2;
}

void vmp_slowdown_charge(struct vmp_slowdown *slowdown, const struct vmp_paging_cost *cost,
			 u64 window)
{
	s64 budget_of_window = (s64)share_of(window, slowdown->budget_ppm);
	const struct vmp_paging_cost *recent = &slowdown->recent;

	slowdown->credit += (s64)share_of(useful_time(cost), slowdown->budget_ppm) -
			    (s64)vmp_paging_cost_total(cost);
	slowdown->credit = max(slowdown->credit, -DEBT_WINDOWS * budget_of_window);
	/* However small the budget is, it must be able to save up for a few evictions. */
	slowdown->credit = min(slowdown->credit, CREDIT_WINDOWS * budget_of_window +
						 PAGES_PER_PRICE * (s64)slowdown->eviction_price);

	add_cost(&slowdown->recent, cost);
	if (recent->refaults >= PAGES_PER_PRICE)
		slowdown->refault_price = recent->faults / recent->refaults;
	if (recent->evictions >= PAGES_PER_PRICE)
		slowdown->eviction_price = recent->background / recent->evictions;
	if (recent->run > HISTORY_WINDOWS * window)
		halve_history(slowdown);
}

static u64 recent_budget(const struct vmp_slowdown *slowdown)
{
	return share_of(useful_time(&slowdown->recent), slowdown->budget_ppm);
}

/* Each refault ends with another eviction, so this is the price of both. */
static u64 round_trip_price(const struct vmp_slowdown *slowdown)
{
	return slowdown->refault_price + slowdown->eviction_price;
}

/* Returns the lowest bucket from which on all recent reuses could have been faults. */
static unsigned int first_cold_bucket(const struct vmp_slowdown *slowdown)
{
	u64 budget = recent_budget(slowdown), cost = slowdown->recent.sampling;
	unsigned int bucket = VMP_AGE_BUCKETS;

	budget -= budget / BUDGET_PARTS;
	for (; bucket > 1; bucket--) {
		u32 reuses = slowdown->reuses.count[bucket - 1];

		cost += reuses * round_trip_price(slowdown);
		if (reuses && cost > budget)
			break;
	}
	return bucket;
}

struct vmp_release vmp_slowdown_plan(const struct vmp_slowdown *slowdown,
				     const struct vmp_age_histogram *resident)
{
	unsigned int bucket = VMP_AGE_BUCKETS, first = first_cold_bucket(slowdown);
	unsigned long affordable = PAGES_PER_PRICE, pages = 0;

	if (slowdown->credit <= 0)
		affordable = 0;
	else if (slowdown->eviction_price)
		affordable = (u64)slowdown->credit / slowdown->eviction_price;

	while (bucket > first && pages < affordable)
		pages += resident->count[--bucket];
	return (struct vmp_release){
		.age = least_age_in(min(bucket, VMP_AGE_BUCKETS - 1U)),
		.pages = min(pages, affordable),
	};
}

bool vmp_slowdown_is_exceeded(const struct vmp_slowdown *slowdown)
{
	return slowdown->recent.refaults * round_trip_price(slowdown) > recent_budget(slowdown);
}

u64 vmp_slowdown_sample_interval(u32 budget_ppm, u64 cost)
{
	return cost * BUDGET_PARTS * VMP_PPM / budget_ppm;
}

void vmp_cost_average_update(struct vmp_cost_average *average, const struct vmp_paging_cost *cost,
			     s64 now_ms)
{
	u64 elapsed_ms = (u64)clamp_t(s64, now_ms - average->updated_at_ms, 0, AVERAGE_MS);

	average->cost += vmp_paging_cost_total(cost) - average->cost * elapsed_ms / AVERAGE_MS;
	average->run += useful_time(cost) - average->run * elapsed_ms / AVERAGE_MS;
	average->updated_at_ms = now_ms;
}

u64 vmp_cost_average_ppm(const struct vmp_cost_average *average)
{
	return average->run ? average->cost * VMP_PPM / average->run : 0;
}
