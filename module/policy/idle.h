/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Decides when a region's unused pages are compressed although nothing needs their
 * frames, and when the region has woken and wants them back. Times are by the wall clock.
 *
 * A scan comes four times in each idle_ms, and a page goes once it has been unused for
 * a number of scans. That wait doubles if a region wakes soon after its pages went.
 */
#ifndef VMP_IDLE_H
#define VMP_IDLE_H

#include <linux/types.h>

/**
 * struct vmp_idle_history - what is remembered of one region; all but @scanned_at_ms start at 0
 * @scanned_at_ms: when its pages were last scanned, or when it was made
 * @stored: the pages of its working set that have been stored as idle since it last woke
 * @stored_at_ms: when a sizeable part of them last was
 * @burst_at_ms: when the latest burst of faults began
 * @restored_before_burst: its count of restored pages at that time
 * @doublings: how often its wait has doubled
 * @changed_at_ms: when @doublings last changed
 */
struct vmp_idle_history {
	s64 scanned_at_ms;
	unsigned long stored;
	s64 stored_at_ms;
	s64 burst_at_ms;
	u64 restored_before_burst;
	unsigned int doublings;
	s64 changed_at_ms;
};

/**
 * vmp_idle_begin_scan() - start a scan, if one is due
 * @history: the region's history
 * @now_ms: the time
 * @idle_ms: the parameter of that name
 *
 * Return: 0 if none is due. Otherwise a page is idle once more scans than this have
 * come since its last use. The number is under 255.
 */
unsigned int vmp_idle_begin_scan(struct vmp_idle_history *history, s64 now_ms,
				 unsigned long idle_ms);

/**
 * vmp_idle_note_stored() - record that idle pages have been evicted
 * @history: the region's history
 * @pages: the pages of the working set that have lost their frames
 * @now_ms: the time
 */
void vmp_idle_note_stored(struct vmp_idle_history *history, unsigned long pages, s64 now_ms);

/**
 * vmp_idle_note_fault() - record a major fault
 * @history: the region's history
 * @restored: the region's count of restored pages
 * @wss: its working set
 * @now_ms: the time
 * @idle_ms: the parameter of that name
 *
 * Return: true if the region has just woken, and its working set should be restored.
 */
bool vmp_idle_note_fault(struct vmp_idle_history *history, u64 restored, unsigned long wss,
			 s64 now_ms, unsigned long idle_ms);

#endif /* VMP_IDLE_H */
