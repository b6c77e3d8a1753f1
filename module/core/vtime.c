// SPDX-License-Identifier: GPL-2.0
#include "core/vtime.h"

void vmp_vtime_init(struct vmp_vtime *vtime)
{
	*vtime = (struct vmp_vtime){ .ran_at_ms = vmp_wall_ms() };
	vmp_cpu_clock_init(&vtime->cpu);
}

void vmp_vtime_destroy(struct vmp_vtime *vtime)
{
	vmp_cpu_clock_destroy(&vtime->cpu);
}

bool vmp_vtime_advance(struct vmp_vtime *vtime, u32 *now)
{
	u64 elapsed_ns = vmp_cpu_clock_elapsed_ns(&vtime->cpu), before_ms = vmp_vtime_ms(vtime);

	if (!elapsed_ns)
		return false;
	vtime->ns += elapsed_ns;
	*now += vmp_vtime_ms(vtime) - before_ms;
	vmp_vtime_mark_running(vtime);
	return true;
}
