// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/signal.h>

#include "core/busy.h"

#define BRIEF_WAIT	(HZ / 100)

void vmp_frame_clear_busy(struct vmp_frame *frame)
{
	struct vmp_region *region = vmp_frame_region(frame);

	lockdep_assert_held(&region->lock);
	frame->busy = false;
	WRITE_ONCE(region->lists.busy_seq, region->lists.busy_seq + 1);
	if (region->lists.busy_waiters)
		wake_up_all(&region->lists.busy_wait);
}

static unsigned long begin_wait(struct vmp_region *region)
{
	unsigned long seq = region->lists.busy_seq;

	region->lists.busy_waiters++;
	mutex_unlock(&region->lock);
	return seq;
}

static void end_wait(struct vmp_region *region)
{
	mutex_lock(&region->lock);
	region->lists.busy_waiters--;
}

static enum vmp_status wait_killable(struct vmp_region *region, long timeout)
{
	struct vmp_frame_lists *lists = &region->lists;
	unsigned long seq = begin_wait(region);

	wait_event_killable_timeout(lists->busy_wait, READ_ONCE(lists->busy_seq) != seq, timeout);
	end_wait(region);
	return fatal_signal_pending(current) ? VMP_KILLED : VMP_OK;
}

enum vmp_status vmp_busy_wait(struct vmp_region *region)
{
	return wait_killable(region, MAX_SCHEDULE_TIMEOUT);
}

enum vmp_status vmp_busy_wait_briefly(struct vmp_region *region)
{
	return wait_killable(region, BRIEF_WAIT);
}

void vmp_busy_wait_uninterruptible(struct vmp_region *region)
{
	unsigned long seq = begin_wait(region);

	wait_event(region->lists.busy_wait, READ_ONCE(region->lists.busy_seq) != seq);
	end_wait(region);
}
