// SPDX-License-Identifier: GPL-2.0
/* A region's clock is the CPU time of the processes that have faulted in it. */
#include "core/vtime.h"

void vmp_clock_init(struct vmp_region *region)
{
	region->clock = (struct vmp_clock){
		.ran_at_ms = vmp_wall_ms(),
		.rated_at = region->set.now,
		.sampled_at = region->set.now,
		.dozing = true,
	};
	vmp_cpu_clock_init(&region->clock.cpu);
}

void vmp_clock_add_user(struct vmp_region *region)
{
	lockdep_assert_held(&region->lock);
	if (vmp_cpu_clock_add_current(&region->clock.cpu, VMP_GFP_LOCKED) && !region->pid)
		vmp_region_name_after_current(region);
}

static void update_fault_rate(struct vmp_region *region, u32 elapsed_ms)
{
	const struct vmp_pff pff = { vmp_param(pff_low), vmp_param(pff_high) };
	struct vmp_clock *clock = &region->clock;
	u32 tau = region->set.tau;
	unsigned long rate;

	clock->faulted_since_sample |= clock->unrated.faults;
	rate = vmp_fault_rate_update(&clock->unrated, region->fault_rate, elapsed_ms, tau);
	WRITE_ONCE(region->fault_rate, rate);
	WRITE_ONCE(region->shrink_backoff, vmp_backoff_update(&region->backoff, &pff, rate, elapsed_ms, tau));
	WRITE_ONCE(clock->rated_at, region->set.now);
}

void vmp_clock_advance(struct vmp_region *region)
{
	struct vmp_clock *clock = &region->clock;
	u64 elapsed = vmp_cpu_clock_elapsed_ns(&clock->cpu);

	lockdep_assert_held(&region->lock);
	/* Standing still keeps the working set as it was, for the resumption. */
	if (!elapsed || region->blocked)
		return;

	region->set.now += (clock->ns + elapsed) / NSEC_PER_MSEC - clock->ns / NSEC_PER_MSEC;
	clock->ns += elapsed;
	vmp_clock_mark_running(region);
	if (region->set.now - clock->rated_at >= vmp_param(tick_ms))
		update_fault_rate(region, region->set.now - clock->rated_at);
}

bool vmp_clock_is_faulting_fast(const struct vmp_region *region)
{
	return vmp_fault_rate_exceeds(&region->clock.unrated, region->fault_rate,
				      vmp_param(pff_high), vmp_param(tick_ms));
}
