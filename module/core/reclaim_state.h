/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the reclaim layer remembers of each region. The types are here because
 * the region embeds them. Their fields are under region->lock, but for one.
 */
#ifndef VMP_CORE_RECLAIM_STATE_H
#define VMP_CORE_RECLAIM_STATE_H

#include <linux/cpumask.h>

#include "base/work.h"
#include "policy/copy_return.h"

/**
 * struct vmp_cursor - a place among a region's pages, which stays valid without any lock
 * @space: the number of a space, which may have gone
 * @index: a page of it
 */
struct vmp_cursor {
	u32 space;
	pgoff_t index;
};

/**
 * struct vmp_daemon - a region's paging daemon, which reclaim/watermarks.c wakes
 * @work: runs vmp_daemon_work()
 * @awake: @work is queued or running
 * @wants_frames: the region's spare frames have fallen under the low watermark
 * @wants_trim: the region is over its quota, or its service over its ram
 * @wants_orphans: the service has orphans that are old enough to be evicted
 */
struct vmp_daemon {
	struct vmp_work work;
	bool awake;
	bool wants_frames;
	bool wants_trim;
	bool wants_orphans;
};

/**
 * struct vmp_reclaim_state - the progress of a region's evictions
 * @reclaiming: the frames that tasks are reclaiming for the pool right now. They
 *	still count as resident. See reclaim/reclaim.c.
 * @unmapping: the victims that tasks are unmapping right now, on their way to the buffer
 * @residency_sum: a moving sum of how long victims were resident. See reclaim/copies.c.
 * @copy_return: what kept copies have cost and saved
 * @stale_cpus: the CPUs whose TLBs may still hold entries whose accessed bits
 *	were cleared. See core/rmap.c.
 * @victims_since_flush: the victims taken since those TLBs were last flushed
 * @repacked_to: where reclaim/recompress.c goes on repacking, under the lock of that file
 * @spilled_to: where reclaim/spill.c goes on
 * @spill_waits_for: the count of pages compressed before which it need not search
 */
struct vmp_reclaim_state {
	unsigned long reclaiming;
	unsigned long unmapping;
	u64 residency_sum;
	struct vmp_copy_return copy_return;
	cpumask_var_t stale_cpus;
	unsigned long victims_since_flush;
	struct vmp_cursor repacked_to;
	struct vmp_cursor spilled_to;
	u64 spill_waits_for;
};

#endif /* VMP_CORE_RECLAIM_STATE_H */
