// SPDX-License-Identifier: GPL-2.0
#include <linux/minmax.h>

#include "policy/idle.h"

#define SCANS_PER_IDLE		4
#define MAX_DOUBLINGS		4
#define TRICKLE_SHARE		16
/* Pages that come back within so many idle_ms were not worth compressing. */
#define WORTHWHILE_IDLES	4
/* A doubling is forgotten after so many waits, in case the region no longer wakes. */
#define REMEMBERED_WAITS	32

/* A region has woken when it restores 1/64 of its stored working set within a burst. */
#define BURST_MS		100
#define BURST_SHARE		64
#define MIN_BURST		16UL
#define MAX_BURST		256UL

unsigned int vmp_idle_begin_scan(struct vmp_idle_history *history, s64 now_ms,
				 unsigned long idle_ms)
{
	s64 wait_ms = (s64)idle_ms << history->doublings;

	if (SCANS_PER_IDLE * (now_ms - history->scanned_at_ms) < (s64)idle_ms)
		return 0;
	history->scanned_at_ms = now_ms;
	if (history->doublings && now_ms - history->changed_at_ms > REMEMBERED_WAITS * wait_ms) {
		history->doublings--;
		history->changed_at_ms = now_ms;
	}
	return SCANS_PER_IDLE << history->doublings;
}

void vmp_idle_note_stored(struct vmp_idle_history *history, unsigned long pages, s64 now_ms)
{
	history->stored += pages;
	/* A trickle of pages long after most have gone says nothing about the wait. */
	if (pages && TRICKLE_SHARE * pages >= history->stored)
		history->stored_at_ms = now_ms;
}

bool vmp_idle_note_fault(struct vmp_idle_history *history, u64 restored, unsigned long wss,
			 s64 now_ms, unsigned long idle_ms)
{
	unsigned long enough = min(history->stored, wss) / BURST_SHARE;

	if (history->stored < MIN_BURST)
		return false;
	if (now_ms - history->burst_at_ms > BURST_MS) {
		history->burst_at_ms = now_ms;
		history->restored_before_burst = restored;
	}
	if (restored - history->restored_before_burst < clamp(enough, MIN_BURST, MAX_BURST))
		return false;

	history->stored = 0;
	if (now_ms - history->stored_at_ms < WORTHWHILE_IDLES * (s64)idle_ms) {
		history->doublings += history->doublings < MAX_DOUBLINGS;
		history->changed_at_ms = now_ms;
	}
	return true;
}
