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

struct vmp_cpu_reading vmp_vtime_advance(struct vmp_vtime *vtime, u32 *now)
{
	struct vmp_cpu_reading reading = vmp_cpu_clock_read(&vtime->cpu);
	u64 before_ms = vmp_vtime_ms(vtime);

	vtime->ns += reading.ns;
	*now += vmp_vtime_ms(vtime) - before_ms;
	if (reading.ns)
		vmp_vtime_mark_running(vtime);
	return reading;
}
